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
    .summary('find mistakes in the config, in every environment')
    .description(
      'Checks the base config and every environment, or only the one that --env names. It imports your classes to see ' +
        'that they exist, but builds no service. If there is a lock file, it also compares the wiring with that.',
    )
    .option('--strict', 'also fail when a variable, a file or a provided service is missing')
    .option('--types', "also type-check the wiring, with your project's TypeScript")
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
  print(FORMATS[flags.format](result, file));
}
