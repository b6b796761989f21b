import { resolve } from 'node:path';
import type { Command } from 'commander';
import { realPath } from '../../data/file-paths.js';
import { TYPES_HEADER, writeServices } from '../../emit/types/write-services.js';
import { displayPath } from '../../errors/diagnostic.js';
import { WirefileError } from '../../errors/wirefile-error.js';
import { addExamples, readsConfig, type SharedFlags, UsageError } from '../flags.js';
import { loadProject } from '../load-project.js';
import { printWarnings } from '../print-problems.js';
import { readOptions } from '../read-options.js';
import { print } from '../terminal.js';
import { checkReplaceable, readOutput, writeOutput } from '../write-output.js';

interface TypesFlags extends SharedFlags {
  output: string;
  check?: boolean;
}

export function define(command: Command): void {
  readsConfig(command)
    .summary('write TypeScript types for the services')
    .description(
      'Writes "interface Services". Pass it to createContainer<Services>(), and get() returns the right type for each id. ' +
        'It describes the base config, or the environment that --env names.',
    )
    .requiredOption('-o, --output <file>', 'the TypeScript file to write')
    .option('--check', 'write nothing, and fail if the file is out of date')
    .action(types);
  addExamples(command, 'types -o src/services.generated.ts', 'types -o src/services.generated.ts --check');
}

async function types(file: string | undefined, flags: TypesFlags): Promise<void> {
  if (!/\.[cm]?ts$/.test(flags.output)) {
    throw new UsageError('--output takes a TypeScript file, as in --output src/services.generated.ts.');
  }
  const output = realPath(resolve(flags.output));
  const name = displayPath(output);
  checkReplaceable(output, 'types', TYPES_HEADER);
  const options = await readOptions(flags);
  // The file is committed, so NODE_ENV and WIREFILE_ENV must not change it.
  const loaded = await loadProject(file, options, { env: options.env ?? false });
  const text = writeServices(loaded, output, { ...options, optionsFile: flags.options });
  printWarnings(loaded.report.diagnostics);

  const existing = readOutput(output);
  if (existing === text) {
    print(`${name} is up to date.`);
  } else if (flags.check) {
    const [code, problem] =
      existing === undefined
        ? (['file-not-found', 'does not exist'] as const)
        : (['type-mismatch', 'is out of date'] as const);
    throw new WirefileError(code, `${name} ${problem}. Run this command without --check to write it.`);
  } else {
    writeOutput(output, text);
    print(`Wrote ${name}.`);
  }
}
