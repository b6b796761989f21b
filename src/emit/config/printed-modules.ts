import type { PlainObject } from '../../data/plain-data.js';
import type { LoadedConfig } from '../../load-config.js';
import { allEdges, moduleOf } from '../../wiring/wiring.js';

/**
 * The public and private ids of each module. One file cannot hold several modules, so the printed config only notes
 * them, and all its services are public. Where that would change the wiring, this warns.
 */
export function describeModules(loaded: Pick<LoadedConfig, 'wiring' | 'report'>): PlainObject | undefined {
  const { modules, byId } = loaded.wiring;
  const described = new Map<string, { exports: string[]; private: string[] }>();
  for (const { namespace } of modules.all)
    if (namespace !== '') described.set(namespace, { exports: [], private: [] });
  for (const id of byId.keys())
    described
      .get(modules.ownerOf(id)?.namespace ?? '')
      ?.[modules.isPublic(id) ? 'exports' : 'private'].push(id);
  warnOfLostMeaning(loaded);
  return described.size === 0 ? undefined : Object.fromEntries(described);
}

function warnOfLostMeaning({ wiring, report }: Pick<LoadedConfig, 'wiring' | 'report'>): void {
  const hint = 'Read the printed config, but load the original files.';
  for (const node of wiring.nodes) {
    const { decorates } = node.definition;
    const module = moduleOf(wiring, node);
    if (decorates && wiring.decoratedIn.get(module)?.has(decorates.id)) {
      const message = `"${node.id}" decorates "${decorates.id}" only inside the module "${module}", and in the printed config it does so everywhere`;
      report.warn('bad-value', decorates.at, message, hint);
    }
    for (const { to, at } of allEdges(node)) {
      if (to.origin !== 'container' || !to.value) continue;
      const message = `"${node.id}" gets its module's container, and in the printed config it gets one that knows only full ids`;
      report.warn('bad-value', at, message, hint);
    }
  }
}
