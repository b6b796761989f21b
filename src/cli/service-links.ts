import { didYouMean } from '../errors/suggest.js';
import { WirefileError } from '../errors/wirefile-error.js';
import { allEdges, type Edge, type ServiceNode, type Wiring } from '../wiring/wiring.js';

export interface Link {
  id: string;
  how: Edge['kind'];
}

/** The service that an id on the command line declares, without its decorators. */
export function findService({ nodes, byId }: Wiring, written: string): ServiceNode {
  const id = written.replace(/^@/, '').normalize();
  const node = byId.has(id) ? nodes.find((candidate) => candidate.id === id) : undefined;
  if (node) return node;
  const hint = didYouMean(id, byId.keys(), '"wirefile list" shows the ones that are.');
  throw new WirefileError('unknown-service', `"${id}" is not a declared service. ${hint}`, { serviceId: id });
}

/** What an inline service needs counts for its owner. */
export function linksOf(node: ServiceNode): Link[] {
  const links = allEdges(node).flatMap(({ kind, to }) =>
    to.origin === 'inline' ? linksOf(to) : { id: to.id, how: kind },
  );
  return [...new Map(links.map((link) => [`${link.how} ${link.id}`, link])).values()];
}

export function dependentsOf({ id }: ServiceNode, { nodes }: Wiring): Link[] {
  return nodes
    .filter(({ origin }) => origin === 'declared')
    .flatMap((other) =>
      linksOf(other).flatMap((link) => (link.id === id ? { id: other.id, how: link.how } : [])),
    );
}
