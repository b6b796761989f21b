// What a reference may turn out to give, since `when`, `select` and the open scope are known only in a container.
import { outsideScopeOf, scopeKeyOf, type ServiceNode, type Wiring } from '../../wiring/wiring.js';

/** `node`, and what it wraps if it is a decorator that `when` may leave out. */
export function layersOf(node: ServiceNode, { inner }: Wiring): ServiceNode[] {
  const layers = new Set([node]);
  for (const layer of layers) {
    const wrapped = layer.definition.when && inner.get(layer);
    if (wrapped) layers.add(wrapped);
  }
  return [...layers];
}

/** What `from` may get when it asks for `to`. A request service is never built outside a scope. */
export function alternativesOf(to: ServiceNode, wiring: Wiring, from?: ServiceNode): ServiceNode[] {
  const layers = layersOf(to, wiring);
  if (from && (from.definition.scope === 'request' || scopeKeyOf(from) === to)) return layers;
  // A `type` stands for all of them, and each is held to it.
  const standIns = layers.flatMap((layer) => (layer.definition.type ? [] : (outsideScopeOf(layer) ?? [])));
  return [...layers, ...standIns];
}

/** Whether `when` may leave out the service that `'@?id'` names. */
export function mayBeAbsent(node: ServiceNode, { inner }: Wiring): boolean {
  const layers = new Set([node]);
  for (const layer of layers) layers.add(inner.get(layer) ?? layer);
  return [...layers].at(-1)?.definition.when !== undefined;
}

/** The cases of a `select`. One that is an alias of another `select` gives way to its cases, since they may loop. */
export function casesOf(select: ServiceNode): ServiceNode[] {
  const selects = new Set([select]);
  const cases: ServiceNode[] = [];
  for (const { cases: own = [] } of selects) {
    for (const [, one] of own) {
      const named = behindAliases(one);
      if (named.cases && !named.definition.type) selects.add(named);
      else cases.push(one);
    }
  }
  return cases;
}

function behindAliases(start: ServiceNode): ServiceNode {
  const path = new Set([start]);
  for (const { definition, injected } of path) {
    const { implementation, type } = definition;
    if (implementation.kind === 'alias' && !type) path.add(injected.at(-1)?.to ?? start);
  }
  return [...path].at(-1) ?? start;
}
