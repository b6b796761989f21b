import { rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { displayPath } from '../../errors/diagnostic.js';
import { describeThrown, WirefileError } from '../../errors/wirefile-error.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

/**
 * Has the files exist while `use` runs, and no longer: not after a failure, an exit or a signal either.
 * A signal aborts what `use` has started, and then ends the process as it would have.
 */
export async function withScratchFiles<T>(
  files: ReadonlyMap<string, string>,
  use: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const written: string[] = [];
  const cleanUp = (): void => {
    controller.abort();
    for (const file of written) rmSync(file, { force: true });
    for (const signal of SIGNALS) process.off(signal, onSignal);
    process.off('exit', cleanUp);
  };
  const onSignal = (signal: NodeJS.Signals): void => {
    cleanUp();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  process.on('exit', cleanUp);
  try {
    for (const [file, text] of files) {
      written.push(file);
      write(file, text);
    }
    return await use(controller.signal);
  } finally {
    cleanUp();
  }
}

function write(file: string, text: string): void {
  try {
    writeFileSync(file, text, { flag: 'wx', mode: 0o600 });
  } catch (cause) {
    const problem = `The type check needs a temporary file in ${displayPath(dirname(file))}`;
    throw new WirefileError('bad-value', `${problem}: ${describeThrown(cause)}. Make that folder writable.`, {
      cause,
    });
  }
}
