import { components } from '../../data/graph.js';
import { allEdges, type ServiceNode } from '../../wiring/wiring.js';
import type { Lifetime } from '../state/lifetime.js';
import type { Resource } from '../state/owner.js';

/**
 * Sorts resources so that dependencies come first. Builds finish in that order already, except that the target of a
 * `$lazy` is built after the service that uses it. Services in a loop of lazy references keep the order in which
 * they finished. A service that holds the container may use anything, so it comes after those that cannot ask later.
 */
export function inDependencyOrder(resources: Resource[], lifetime: Lifetime): Resource[] {
  if (resources.length < 2 || !resources.some(({ hasLazyDependencies }) => hasLazyDependencies))
    return resources;
  const nodes = resources
    .toSorted((a, b) => Number(a.hasLazyDependencies) - Number(b.hasLazyDependencies))
    .map(({ node }) => node);
  let firstExternal: ServiceNode | undefined;
  const successorsOf = (node: ServiceNode): ServiceNode[] => {
    // What an Inversify binding needs is unknown, so it may be anything. One such node stands for them all.
    if (node.origin === 'external') return (firstExternal ??= node) === node ? nodes : [firstExternal];
    return allEdges(node)
      .map(({ to }) => to)
      .filter((to) => lifetime.isRoot || to.definition.scope !== 'singleton');
  };
  const ranks = new Map<ServiceNode, number>();
  for (const [rank, component] of components(nodes, successorsOf).entries()) {
    for (const node of component) ranks.set(node, rank);
  }
  return resources.toSorted((a, b) => (ranks.get(a.node) ?? 0) - (ranks.get(b.node) ?? 0));
}
