import { lookUp } from '../../data/namespaces.js';
import type { Origin } from '../tree.js';
import type { MergedConfig } from './merge-layers.js';

/** The id of the service that `name` means in a file of this origin. An abstract entry is no service. */
export function findService({ services }: MergedConfig, name: string, origin: Origin): string | undefined {
  return lookUp(name.normalize(), origin.namespace, (id) => services.has(id));
}
