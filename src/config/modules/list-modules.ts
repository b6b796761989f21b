import { Modules } from '../../data/modules.js';
import type { Layer } from '../read-layers.js';
import type { ConfigModule } from './module-registry.js';

/** The modules that these layers declare, in the order in which they are loaded. */
export function declaredModules(layers: readonly Layer[]): ConfigModule[] {
  return [...new Set(layers.flatMap(({ module }) => module ?? []))];
}

/** The same modules as plain data, with the rules of what is visible from where. */
export function modulesOf(layers: readonly Layer[]): Modules {
  return new Modules(
    declaredModules(layers).map(({ name, namespace, imports, exports, at }) => ({
      name,
      namespace,
      imports,
      exports,
      at,
    })),
  );
}
