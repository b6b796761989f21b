import { didYouMean } from '../errors/suggest.js';
import { WirefileError } from '../errors/wirefile-error.js';
import type { ServiceNode, Wiring } from '../wiring/wiring.js';

/** The service that an id on the command line declares, without its decorators. */
export function findService({ nodes, byId }: Wiring, written: string): ServiceNode {
  const id = written.replace(/^@/, '').normalize();
  const node = byId.has(id) ? nodes.find((candidate) => candidate.id === id) : undefined;
  if (node) return node;
  const hint = didYouMean(id, byId.keys(), '"wirefile list" shows the ones that are.');
  throw new WirefileError('unknown-service', `"${id}" is not a declared service. ${hint}`, { serviceId: id });
}
