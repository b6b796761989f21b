import { resolve } from 'node:path';
import type { Command } from 'commander';
import { COMPILED_HEADER, compileModule } from '../../emit/compile/compile-module.js';
import { displayPath } from '../../errors/diagnostic.js';
import { addExamples, readsConfig, type SharedFlags, UsageError } from '../flags.js';
import { loadProject } from '../load-project.js';
import { countOf, printWarnings } from '../print-problems.js';
import { readOptions } from '../read-options.js';
import { print } from '../terminal.js';
import { checkReplaceable, writeOutput } from '../write-output.js';

interface CompileFlags extends SharedFlags {
  output: string;
  lazy?: boolean;
}

export function define(command: Command): void {
  readsConfig(command)
    .summary('write the config as a module that bundlers can follow')
    .description(
      'Writes a module that exports createContainer(options). It needs no config file or YAML parser, ' +
        'and reads variables when it runs.',
    )
    .requiredOption('-o, --output <file>', 'the module to write: .ts, .mts, .js or .mjs')
    .option('--lazy', 'import targets with import(), so that a bundler can split them')
    .action(compile);
  addExamples(
    command,
    'compile -o src/container.generated.ts --env production',
    'compile -o dist/container.js --remap ./src=./dist --lazy',
  );
}

async function compile(file: string | undefined, flags: CompileFlags): Promise<void> {
  if (!/(?<!\.d)\.m?[jt]s$/.test(flags.output)) {
    throw new UsageError('The output is an ES module, so its name must end in .ts, .mts, .js or .mjs.');
  }
  const output = resolve(flags.output);
  checkReplaceable(output, 'compile', COMPILED_HEADER);
  const options = await readOptions(flags);
  const { plan, report } = await loadProject(file, options);
  report.throwIfErrors();
  const source = compileModule(plan, { output, lazy: flags.lazy ?? false, allow: options.allow }, report);
  printWarnings(report.diagnostics);
  writeOutput(output, source);
  print(`Compiled ${countOf(plan.services.length, 'service')} to ${displayPath(output)}`);
}
