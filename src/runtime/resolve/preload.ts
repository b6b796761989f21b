import { waitFor, type Waiting } from '../../data/waiting.js';
import { quoteList } from '../../errors/suggest.js';
import { warn } from '../../errors/warn.js';
import { Failure, type Failures } from '../state/failure.js';
import type { DueImport, Importer } from './importer.js';

const LONGEST_STALL_MS = 5000;

/** Imports everything, nothing, or with 'auto' what `get` could not import later. */
export function* preload(
  importer: Importer,
  option: boolean | 'auto' | undefined,
  failures: Failures,
): Waiting<void> {
  const wanted = option ?? 'auto';
  if (!wanted) return;
  try {
    const due = importer.preload(wanted === true);
    const [first] = due;
    if (!first) return;
    const what = `The target of "${first.node.id}", ${first.target.text},`;
    const hint = `${importer.whyDue(first)} With "preload: false", such targets wait for getAsync().`;
    const [failure] = yield* waitFor(what, () => importUnlessStuck(importer, due), hint);
    // With 'auto', a failure waits for `get`, where it would have come without a loader.
    if (failure && wanted === true) throw failure;
  } catch (thrown) {
    throw thrown instanceof Failure ? failures.toError(thrown) : thrown;
  }
}

/**
 * A scanned file may import the very module that awaits this container, and then cannot load before it is returned.
 * So once all else is in, and no scanned file has loaded for a while, the rest are left to finish by themselves.
 */
async function importUnlessStuck(importer: Importer, due: readonly DueImport[]): Promise<Failure[]> {
  const pending = new Set(due.filter(({ node }) => node.definition.isScanned));
  if (pending.size === 0) return importer.importAll(due);
  const written = importer.importAll(due.filter((one) => !pending.has(one)));
  const failures: Failure[] = [];
  const scanned = Promise.all(
    [...pending].map(async (one) => {
      failures.push(...(await importer.importAll([one])));
      pending.delete(one);
    }),
  );
  failures.unshift(...(await written));
  for (let before = Infinity; pending.size > 0 && pending.size < before;) {
    before = pending.size;
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, LONGEST_STALL_MS);
      void scanned.then(() => {
        clearTimeout(timer);
        resolve();
      });
    });
  }
  if (pending.size > 0) {
    const targets = quoteList([...pending].map(({ target }) => target.text));
    warn(
      `The container starts without waiting for ${targets}, which made no progress in loading. If such a file imports the module that awaits the container, add it to "excludes".`,
    );
  }
  return failures;
}
