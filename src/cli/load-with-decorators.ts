import { CodeChecker } from '../check/check-with-code.js';
import { runAsync } from '../data/waiting.js';
import { Report } from '../errors/report.js';
import { externalFinder } from '../inversify/bridge.js';
import type { LoadedConfig } from '../load-config.js';
import type { Options } from '../container/options.js';
import { type ServiceNode, targetOf } from '../wiring/wiring.js';
import type { SharedFlags } from './flags.js';
import { loadToShow } from './load-project.js';
import { printWarnings } from './print-problems.js';
import { withStdoutAside } from './terminal.js';
import { importHostFor } from './import-host.js';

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
  const { wiring, plan } = loaded;
  if (!wiring.nodes.some((node) => mayBeDecorated(node, loaded))) {
    return { ...loaded, decorated: new Set() };
  }
  const report = new Report();
  const findExternal = await runAsync(externalFinder(options));
  const code = new CodeChecker({ ...options, findExternal }, flags, importHostFor(options));
  await withStdoutAside(() => code.check({ wiring, plan, report }));
  printWarnings(report.diagnostics.map((diagnostic) => ({ ...diagnostic, severity: 'warning' })));
  return { ...loaded, decorated: code.decorators.wired };
}

function mayBeDecorated(node: ServiceNode, { source, plan }: LoadedConfig): boolean {
  const { args, partial, kind = 'class', unwired } = node.definition;
  const target = targetOf(node);
  if (!target || args !== undefined || partial || unwired || kind !== 'class') return false;
  // The options module has imported these, and Inversify with them if they have its decorators.
  if (target.kind !== 'module') return target.kind !== 'global' && 'getOwnMetadata' in Reflect;
  if (!target.url.startsWith('file:')) return false;
  const text = target.member.length === 0 ? target.url : `${target.url}#${target.member.join('.')}`;
  const instance = source().calleeOf(text, plan.base)?.instance;
  // One of the project's own may apply Inversify's.
  const decorators = instance ? source().decoratorsOf(instance) : [];
  return decorators.some(({ from = 'inversify' }) => from.includes('inversify'));
}
