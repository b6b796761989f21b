import { allEdges, type Edge, type ServiceNode, type Wiring } from '../../wiring/wiring.js';

export interface DependencyLink {
  id: string;
  how: Edge['kind'];
}

/** What an inline service needs counts for its owner. */
export function linksOf(node: ServiceNode): DependencyLink[] {
  const links = allEdges(node).flatMap(({ kind, to }) =>
    to.origin === 'inline' ? linksOf(to) : { id: to.id, how: kind },
  );
  return [...new Map(links.map((link) => [`${link.how} ${link.id}`, link])).values()];
}

export function dependentsOf({ id }: ServiceNode, { nodes }: Wiring): DependencyLink[] {
  return nodes
    .filter(({ origin }) => origin === 'declared')
    .flatMap((other) =>
      linksOf(other).flatMap((link) => (link.id === id ? { id: other.id, how: link.how } : [])),
    );
}
