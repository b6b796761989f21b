import type { Origin } from '../tree.js';
import type { MergedConfig } from './merge-layers.js';
import { findIds } from './resolve-name.js';

/** The id of the one service that `name` means in a file of this origin. An abstract entry is no service. */
export function findService(
  { services, modules }: MergedConfig,
  name: string,
  origin: Origin,
): string | undefined {
  const [id, rival] = findIds(name.normalize(), origin, modules, (one) => services.has(one));
  return rival === undefined ? id : undefined;
}
