import { quoteList } from '../../errors/suggest.js';
import { warn } from '../../errors/warn.js';
import type { Failure } from '../state/failure.js';
import type { DueImport, Importer } from './importer.js';

const LONGEST_STALL_MS = 30_000;

// Many containers may load at once, and Node warns of more than ten listeners.
const waiting = new Set<() => void>();
const wakeAll = (): void => waiting.forEach((wake) => wake());

/**
 * Imports all that is due, and gives the failures. A scanned file may import the very module that awaits this
 * container, and then cannot load before it is returned. Those that are stuck are left to finish by themselves.
 */
export async function importUnlessStuck(importer: Importer, due: readonly DueImport[]): Promise<Failure[]> {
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
  await untilDoneOrStuck(scanned, () => pending.size);
  if (pending.size > 0) {
    const targets = quoteList([...pending].map(({ target }) => target.text));
    warn(
      `The container starts without waiting for ${targets}, which made no progress in loading. If such a file imports the module that awaits the container, add it to "excludes".`,
    );
  }
  return failures;
}

/** Work is stuck when the process has nothing left to run. If something else keeps it alive, only a long stall tells. */
function untilDoneOrStuck(work: Promise<unknown>, countLeft: () => number): Promise<void> {
  return new Promise((resolve) => {
    let left = countLeft();
    const end = (): void => {
      clearInterval(timer);
      if (waiting.delete(end) && waiting.size === 0) process.off('beforeExit', wakeAll);
      // A new turn of the event loop, or the process would end before a later wait could be noticed.
      setImmediate(resolve);
    };
    const timer = setInterval(
      () => (countLeft() === left ? end() : (left = countLeft())),
      LONGEST_STALL_MS,
    ).unref();
    if (waiting.add(end).size === 1) process.on('beforeExit', wakeAll);
    void work.then(() => {
      resolve();
      end();
    });
  });
}
