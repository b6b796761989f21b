import { components } from '../../data/graph.js';
import { allEdges, type ServiceNode } from '../../wiring/wiring.js';
import type { Shared } from '../build/shared.js';
import { inDependencyOrder } from '../hooks/dependency-order.js';
import type { Catalog } from '../resolve/catalog.js';
import type { Lifetime } from '../state/lifetime.js';
import type { Resource } from '../state/owner.js';

/**
 * Disposes the services of a scope whose outcome hook has run, with their dependents, and leaves the scope open.
 * This gives a connection back to its pool while a slow client is still reading the response.
 */
export async function releaseEarly({ disposer }: Shared, catalog: Catalog, scope: Lifetime): Promise<void> {
  while (scope.isBusy) await disposer.drain(scope);
  const { slots, resources } = scope;
  if (!slots || !resources || scope.isClosed) return;

  const nodes = concludedAndDependents(resources);
  const released = new Set<Resource>();
  const dependencies = new Set<unknown>();
  for (const resource of inDependencyOrder(resources, scope).toReversed()) {
    const { node, instance, inputs } = resource;
    // A transient that was built for a released service, such as its connection, has no other user.
    const isPart = node.definition.scope === 'transient' && dependencies.has(instance);
    if (resource.awaitsOutcome || (!nodes.has(node) && !isPart)) continue;
    released.add(resource);
    for (const dependency of inputs.dependencies) dependencies.add(dependency);
  }

  for (const { node } of released) {
    if (node.definition.scope !== 'request') continue;
    slots[catalog.of(node).slot] = undefined;
    (scope.ensureOutcome().released ??= new Set()).add(node);
  }
  scope.resources = resources.filter((resource) => !released.has(resource));
  disposer.releaseInBackground([...released].reverse(), scope);
  await scope.idle();
}

function concludedAndDependents(resources: readonly Resource[]): Set<ServiceNode> {
  const found = new Set(
    resources
      .filter(
        ({ node: { definition }, awaitsOutcome }) =>
          (definition.onSuccess ?? definition.onFailure) && !awaitsOutcome,
      )
      .map(({ node }) => node),
  );
  const needs = (node: ServiceNode): ServiceNode[] =>
    allEdges(node)
      .map(({ to }) => to)
      .filter(({ definition: { scope } }) => scope === 'request' || scope === 'transient');
  // Components come after those that they point to, so one pass finds every dependent.
  for (const component of components(
    resources.map(({ node }) => node),
    needs,
  )) {
    if (!component.flatMap(needs).some((node) => found.has(node))) continue;
    for (const node of component) found.add(node);
  }
  return found;
}
