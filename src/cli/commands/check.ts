import type { Command } from 'commander';
import { checkEnvironments, type EnvironmentCheck } from '../check/check-environments.js';
import { checkTargets } from '../check/check-targets.js';
import { FORMATS } from '../check/format-findings.js';
import { addExamples, formatOption, readsConfig, type SharedFlags } from '../flags.js';
import { readOptions } from '../read-options.js';
import { print } from '../terminal.js';

interface CheckFlags extends SharedFlags {
  strict?: boolean;
  types?: boolean;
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
  // Each of these runs once for each environment.
  const checks: EnvironmentCheck[] = [checkTargets(options)];
  const types = flags.types ? await import('../check/check-signatures.js') : undefined;
  const result = await checkEnvironments(
    file,
    options,
    checks,
    flags,
    types?.checkSignatures(options, flags.options),
  );
  if (types) result.findings = types.withoutRepeats(result.findings);
  if (result.findings.some(({ severity }) => severity === 'error')) process.exitCode = 1;
  print(FORMATS[flags.format](result));
}
