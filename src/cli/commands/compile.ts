import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { CompiledEnvironments } from '../../entries/runtime/environments.js';
import { listEnvironments, listSources } from '../../config/list-sources.js';
import type { Layer } from '../../config/read-layers.js';
import { realPath } from '../../data/file-paths.js';
import { COMPILED_HEADER, compileModule } from '../../emit/compile/compile-module.js';
import { displayPath } from '../../errors/diagnostic.js';
import { Report } from '../../errors/report.js';
import type { Options } from '../../container/options.js';
import { countOf } from '../../errors/suggest.js';
import { readEnvVars } from '../../wiring/evaluate/env-vars.js';
import { trimPlan } from '../../wiring/only/trim-plan.js';
import { addExamples, readsConfig, type SharedFlags, UsageError } from '../flags.js';
import { loadProject } from '../load-project.js';
import { addDecorators } from '../load-with-decorators.js';
import { printWarnings } from '../print-problems.js';
import { readOptions } from '../read-options.js';
import { print } from '../terminal.js';
import { checkReplaceable, writeOutput } from '../write-output.js';

interface CompileFlags extends SharedFlags {
  output: string;
  lazy?: boolean;
}

export function define(command: Command): void {
  readsConfig(command)
    .summary('turn the config into a module, for bundlers')
    .description(
      'Writes a module that imports your classes, and exports createContainer and createContainerSync. The module needs ' +
        'no config file, and still reads environment variables when it runs.',
    )
    .requiredOption('-o, --output <file>', 'the file to write, ending in .ts, .mts, .js or .mjs')
    .option('--lazy', 'load each class with import(), so that a bundler can split the code')
    .action(compile);
  addExamples(
    command,
    'compile -o src/container.generated.ts --env production',
    'compile -o src/migrate.generated.ts --only migrate',
    'compile -o dist/container.js --lazy',
  );
}

async function compile(file: string | undefined, flags: CompileFlags): Promise<void> {
  if (!/(?<!\.d)\.m?[jt]s$/.test(flags.output)) {
    throw new UsageError(
      'The name of the output must end in .ts, .mts, .js or .mjs. For CommonJS, use .ts or .js in a package of that type.',
    );
  }
  const output = resolve(flags.output);
  checkReplaceable(output, 'compile', COMPILED_HEADER);
  const options = await readOptions(flags);
  // The targets are those of the side that the compiled module will run in.
  const loaded = await loadProject(file, options, { entryPoint: realPath(output) });
  const { layers, report } = loaded;
  // The module will not know what was left out, so a decorator that asks for any of it must be caught now.
  if (options.only && report.errorCount === 0) await addDecorators(loaded, file, options, flags);
  report.throwIfErrors();
  const plan = options.only ? trimPlan(loaded.plan, options.only) : loaded.plan;
  const environments = describeEnvironments(file, options, layers);
  const source = compileModule(
    { ...loaded, plan },
    {
      output,
      lazy: flags.lazy ?? false,
      allow: options.allow,
      environments,
    },
  );
  printWarnings(report.diagnostics);
  writeOutput(output, source);
  // The placeholders that `only` leaves behind have no place in a file.
  const count = plan.services.filter(({ at }) => at).length;
  print(`Compiled ${countOf(count, 'service')} to ${displayPath(output)}`);
}

function describeEnvironments(
  file: string | undefined,
  options: Options,
  layers: readonly Layer[],
): CompiledEnvironments | undefined {
  const reportedAlready = new Report();
  const { files, environment } = listSources(
    file,
    options,
    readEnvVars(options, reportedAlready),
    reportedAlready,
  );
  const known = listEnvironments(files, layers);
  const used = known.find((name) => name === environment?.name);
  const lacking = known.filter((name) => name !== used);
  const isChosen = options.env !== undefined || environment?.from === 'WIREFILE_ENV';
  return lacking.length > 0 ? { lacking, ...(used !== undefined && { used }), isChosen } : undefined;
}
