import { waitFor, type Waiting } from '../../data/waiting.js';
import { Failure, type Failures } from '../state/failure.js';
import { importUnlessStuck } from './import-scanned.js';
import type { Importer } from './importer.js';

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
