import { didYouMean } from '../../errors/suggest.js';
import type { Report } from '../../errors/report.js';
import type { LoadedConfig } from '../../load-config.js';
import { inferKind } from '../../modules/call-target.js';
import { type Found, memberNames } from '../../modules/names.js';
import { NodeLoader } from '../../modules/node-loader.js';
import { MissingExport } from '../../modules/pick-export.js';
import { findRegistered } from '../../modules/registered-targets.js';
import { Registry } from '../../modules/registry.js';
import type { Target } from '../../modules/target.js';
import type { ServiceNode } from '../../plan/wiring.js';
import type { Options } from '../../runtime/options.js';
import { prepareForTargets } from '../typescript-loader.js';
import type { EnvironmentCheck } from './check-environments.js';

/** Imports each target to see that its export exists, and constructs nothing. */
export function checkTargets({ importer, targets }: Options): EnvironmentCheck {
  return async ({ wiring, report }: LoadedConfig) => {
    await prepareForTargets(wiring);
    const registry = new Registry(new NodeLoader(importer), targets);
    for (const node of wiring.nodes) {
      const { implementation } = node.definition;
      if (implementation.kind !== 'target') continue;
      const target: Target = implementation.target;
      if (target.kind === 'named' && !findRegistered(targets, target.text)) continue;
      try {
        checkHooks(node, await registry.getAsync(target), report);
      } catch (error) {
        const { problem, hint } =
          error instanceof MissingExport
            ? error
            : {
                problem: `It could not be imported: ${registry.explain(target, error)}`,
                hint: 'Mend the module.',
              };
        report.error('unknown-target', implementation.at, problem, hint);
      }
    }
  };
}

function checkHooks({ definition }: ServiceNode, found: Found, report: Report): void {
  const { kind = inferKind(found), calls = [], start, stop, dispose } = definition;
  if (kind !== 'class') return;
  const names = memberNames((found.value as { prototype?: unknown }).prototype);
  for (const hook of [...calls, start, stop, dispose]) {
    if (!hook || names.includes(hook.method)) continue;
    const hint = didYouMean(hook.method, names, 'Check the name.');
    report.warn('unknown-target', hook.at, `The class seems to have no method "${hook.method}"`, hint);
  }
}
