import type { Command } from 'commander';
import { type CheckSettings, checkWithCode } from '../../check/check-with-code.js';
import { FORMATS } from '../format-findings.js';
import { addExamples, formatOption, readsConfig, type SharedFlags } from '../flags.js';
import { checkHostFor } from '../check-host.js';
import { readOptions } from '../read-options.js';
import { print, withStdoutAside } from '../terminal.js';

interface CheckFlags extends SharedFlags, CheckSettings {
  format: keyof typeof FORMATS;
}

export function define(command: Command): void {
  readsConfig(command)
    .summary('find the mistakes in every environment')
    .description(
      'Checks the base and every environment, or just --env. Imports each target, and builds nothing.',
    )
    .option('--strict', 'fail on what only a deployment supplies, such as an unset variable')
    .option('--types', "check arguments against the targets' types, with the project's TypeScript")
    .addOption(formatOption('text', 'json', 'github'))
    .action(check);
  addExamples(
    command,
    'check',
    'check --types',
    'check --format github',
    'check --env production --strict --dotenv .env',
  );
}

async function check(file: string | undefined, flags: CheckFlags): Promise<void> {
  const options = await readOptions(flags);
  const result = await withStdoutAside(() =>
    checkWithCode(file, options, flags, checkHostFor(file, options)),
  );
  if (result.findings.some(({ severity }) => severity === 'error')) process.exitCode = 1;
  print(FORMATS[flags.format](result));
}
