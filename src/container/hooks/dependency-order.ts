import { components } from '../../data/graph.js';
import { allEdges, type ServiceNode } from '../../wiring/wiring.js';
import type { Lifetime, Resource } from '../state/lifetime.js';

/**
 * Dependencies first. The order in which builds finished is that already, except that the target of a `$lazy`
 * is built after the service that uses it. Within a loop of lazy references, the order of finishing stands.
 * A service that holds the container may use anything, so those that cannot ask later come before it.
 */
export function inDependencyOrder(resources: Resource[], { slots }: Lifetime): Resource[] {
  if (resources.length < 2 || !resources.some(({ asksLater }) => asksLater)) return resources;
  const nodes = resources
    .toSorted((a, b) => Number(a.asksLater) - Number(b.asksLater))
    .map(({ node }) => node);
  let firstExternal: ServiceNode | undefined;
  const successorsOf = (node: ServiceNode): ServiceNode[] => {
    // What an Inversify binding needs is unknown, so it may be anything. One such node stands for them all.
    if (node.origin === 'external') return (firstExternal ??= node) === node ? nodes : [firstExternal];
    return allEdges(node)
      .map(({ to }) => to)
      .filter((to) => !slots || to.definition.scope !== 'singleton');
  };
  const ranks = new Map<ServiceNode, number>();
  for (const [rank, component] of components(nodes, successorsOf).entries()) {
    for (const node of component) ranks.set(node, rank);
  }
  return resources.toSorted((a, b) => (ranks.get(a.node) ?? 0) - (ranks.get(b.node) ?? 0));
}
