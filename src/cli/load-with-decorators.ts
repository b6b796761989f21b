import { CodeChecker } from '../check/code/code-checker.js';
import { mayHaveDecorators } from '../check/code/may-have-decorators.js';
import { runAsync } from '../data/waiting.js';
import { Report } from '../errors/report.js';
import { externalFinder } from '../inversify/bridge.js';
import type { LoadedConfig } from '../load-config.js';
import type { Options } from '../container/options.js';
import type { ServiceNode } from '../wiring/wiring.js';
import type { SharedFlags } from './flags.js';
import { loadToShow } from './load-project.js';
import { printWarnings } from './print-problems.js';
import { withStdoutAside } from './terminal.js';
import { checkHostFor } from './check-host.js';

export interface ShownConfig extends LoadedConfig {
  /** The services that their decorators wire. */
  decorated: ReadonlySet<ServiceNode>;
}

/**
 * For commands that show the graph. Only an import tells what decorators ask for, so it imports the targets, but
 * only if one may have some. What goes wrong there is a warning: the rest can still be shown.
 */
export async function loadWithDecorators(
  file: string | undefined,
  options: Options,
  flags: SharedFlags,
): Promise<ShownConfig> {
  const loaded = await loadToShow(file, options);
  const report = new Report();
  const decorated = await addDecorators({ ...loaded, report }, file, options, flags);
  printWarnings(report.diagnostics.map((diagnostic) => ({ ...diagnostic, severity: 'warning' })));
  return { ...loaded, decorated };
}

/** Adds what decorators ask for to the graph, and gives the services that they wire. */
export async function addDecorators(
  loaded: LoadedConfig,
  file: string | undefined,
  options: Options,
  flags: SharedFlags,
): Promise<ReadonlySet<ServiceNode>> {
  if (!mayHaveDecorators(loaded)) return new Set();
  const findExternal = await runAsync(externalFinder(options));
  const code = new CodeChecker({ ...options, findExternal }, flags, checkHostFor(file, options));
  await withStdoutAside(() => code.check(loaded));
  return code.decorators.wired;
}
