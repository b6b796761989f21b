import { allEdges, type Edge, type ServiceNode, type Wiring } from '../../wiring/wiring.js';

export interface Link {
  id: string;
  how: Edge['kind'];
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
