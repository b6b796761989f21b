import type { Command } from 'commander';
import { LOCK_HEADER, printLock } from '../../check/lock/lock-file.js';
import { lockPathOf } from '../../check/lock/lock-path.js';
import { takeLock } from '../../check/lock/take-lock.js';
import { displayPath } from '../../errors/diagnostic.js';
import { checkHostFor } from '../check-host.js';
import { addExamples, readsWholeConfig, type SharedFlags } from '../flags.js';
import { readOptions } from '../read-options.js';
import { print, withStdoutAside } from '../terminal.js';
import { checkReplaceable, readOutput, writeOutput } from '../write-output.js';

export function define(command: Command): void {
  readsWholeConfig(command)
    .summary('record the wiring in a file, for review')
    .description(
      'Writes services.lock beside the config. It lists what each service is given, in every environment. ' +
        'Commit it: "wirefile check" then fails when the wiring differs from it.',
    )
    .action(lock);
  addExamples(command, 'lock', 'lock config/app.yaml');
}

async function lock(file: string | undefined, flags: SharedFlags): Promise<void> {
  const options = { ...(await readOptions(flags)), env: undefined };
  const text = printLock(await withStdoutAside(() => takeLock(file, options, checkHostFor(file, options))));
  // The config has been read, so it has a file.
  const path = lockPathOf(file, options) as string;
  checkReplaceable(path, 'lock', LOCK_HEADER);
  const isCurrent = readOutput(path) === text;
  if (!isCurrent) writeOutput(path, text);
  print(isCurrent ? `${displayPath(path)} is up to date.` : `Wrote ${displayPath(path)}.`);
}
