import type { Command } from 'commander';
import { identityOf } from '../../check/findings.js';
import { printConfig, type PrintOptions } from '../../emit/config/print-config.js';
import { addExamples, formatOption, readsConfig, revealOption, type SharedFlags } from '../flags.js';
import { loadToShow } from '../load-project.js';
import { printWarnings } from '../print-problems.js';
import { readOptions } from '../read-options.js';
import { print, withStdoutAside } from '../terminal.js';

type ConfigFlags = SharedFlags & Pick<PrintOptions, 'format' | 'reveal'>;

export function define(command: Command): void {
  readsConfig(command)
    .summary('print the merged config')
    .description(
      'Prints the config as one file, with its imports, environment and overrides merged. Secrets are masked.',
    )
    .addOption(formatOption('yaml', 'json'))
    .addOption(revealOption())
    .action(showConfig);
  addExamples(command, 'config --env production', 'config --set db.port=5433 --format json');
}

async function showConfig(file: string | undefined, flags: ConfigFlags): Promise<void> {
  const options = await readOptions(flags);
  const loaded = await loadToShow(file, options);
  const earlier = new Set(loaded.report.diagnostics.map(identityOf));
  const text = await withStdoutAside(() => printConfig(loaded, { ...flags, targets: options.targets }));
  printWarnings(loaded.report.diagnostics.filter((diagnostic) => !earlier.has(identityOf(diagnostic))));
  print(text);
}
