import type { MergedConfig } from '../../config/merge/merge-layers.js';
import type { MergedService } from '../../config/merge/merged-service.js';
import type { Layer } from '../../config/read-layers.js';
import { child, entriesOf, type Tree } from '../../config/tree.js';

/** Notes the last patch of each service that `autoload` found. Messages point there, and not at the whole entry. */
export function notePatches({ services, modules }: MergedConfig, layers: readonly Layer[]): void {
  for (const { tree, isAutoloaded } of layers) {
    for (const [name, patch] of entriesOf(isAutoloaded ? undefined : child(tree, 'services'))) {
      const service = services.get(modules.fullKey(name, tree.at.origin.namespace));
      if (service && isFound(service)) service.patch = patch;
    }
  }
}

/** Where the config writes a service. One that `autoload` found has only its patch, if that. */
export function writtenEntry(service: MergedService): Tree | undefined {
  return isFound(service) ? service.patch : service.settings;
}

function isFound({ settings }: MergedService): boolean {
  return settings.keyAt === child(settings, 'target')?.at;
}
