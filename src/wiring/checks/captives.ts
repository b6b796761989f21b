// A service is captive when something that lives longer holds it.
import { shortestPath } from '../../data/graph.js';
import { isNamedScope } from '../../data/scope-names.js';
import { formatChain } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { buildEdges, type Edge, nameOf, namesOnPath, scopeKeyOf, type ServiceNode } from '../wiring.js';

/**
 * The path from `start`, through transients, to a service that `holder` would outlive. `holder` is a singleton or a
 * service of a named scope, which may hold only singletons, the services of its own scope, and that scope's key.
 */
export function pathToCaptive(
  holder: ServiceNode,
  start: ServiceNode,
  edgesOf: (node: ServiceNode) => readonly Edge[] = buildEdges,
): ServiceNode[] | undefined {
  const key = scopeKeyOf(holder);
  const allowed = ['singleton', 'transient', holder.definition.scope];
  return shortestPath(
    start,
    (node) => node !== key && !allowed.includes(node.definition.scope),
    (node) =>
      node !== key && node.definition.scope === 'transient' ? edgesOf(node).map(({ to }) => to) : [],
  );
}

/** `path` is what {@link pathToCaptive} gave for `edge`. */
export function reportCaptive(
  holder: ServiceNode,
  edge: Edge,
  path: readonly ServiceNode[],
  report: Report,
): void {
  const chain = namesOnPath([holder, ...path]);
  const [name, captive] = [nameOf(holder.definition), String(chain.at(-1))];
  const [own, other] = [holder.definition.scope, path.at(-1)?.definition.scope ?? 'request'];
  const held = isNamedScope(other) ? `one ${other}'s "${captive}"` : `one request's "${captive}"`;
  const message = isNamedScope(own)
    ? `"${name}" is shared in the scope "${own}", and would keep ${held}`
    : `The singleton "${name}" would keep ${held} for ever`;
  const lazyId = edge.to.origin === 'inline' ? captive : nameOf(edge.to.definition);
  const scope = isNamedScope(other) && !isNamedScope(own) ? `the scope "${other}"` : 'the request scope';
  const hint = `Pass { $lazy: ${lazyId} } and call it in each request, or give "${name}" ${scope}. An autowired parameter of the type () => T gets such a function.`;
  report.error('captive', edge.at, `${message}: ${formatChain(chain)}`, hint);
}
