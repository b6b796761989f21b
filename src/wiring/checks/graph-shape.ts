import { components, shortestPath } from '../../data/graph.js';
import { LIMITS } from '../../data/limits.js';
import { formatChain } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { buildEdges, dependenciesOf, type Edge, type ServiceNode } from '../wiring.js';

/** Checks what `roots` reach for cycles, overlong chains and captive request services, in one linear pass. */
export function checkGraphShape(roots: readonly ServiceNode[], report: Report): void {
  const chainLengths = new Map<ServiceNode, number>();
  const towardsRequest = new Map<ServiceNode, Edge>();
  const needsScope = ({ to }: Edge): boolean =>
    to.definition.scope === 'request' || (to.definition.scope === 'transient' && towardsRequest.has(to));

  for (const component of components(roots, dependenciesOf)) {
    checkCycle(component, report);
    for (const node of component) {
      const edges = buildEdges(node);
      const length = 1 + edges.reduce((longest, { to }) => Math.max(longest, chainLengths.get(to) ?? 0), 0);
      chainLengths.set(node, length);
      if (length === LIMITS.dependencyChain + 1 && component.length === 1) {
        const message = `"${node.id}" starts a chain of more than ${LIMITS.dependencyChain} dependencies`;
        report.error('limit', node.definition.at, message, 'Shorten it, or break it with { $lazy: id }.');
      }
      if (node.definition.isBroken) continue;
      for (const edge of edges.filter(needsScope)) {
        if (node.definition.scope === 'singleton') reportCaptive(node, edge, towardsRequest, report);
        else if (edge.kind === 'outsideScope') reportScopedStandIn(node, edge, report);
        else if (node.definition.scope === 'transient' && !towardsRequest.has(node))
          towardsRequest.set(node, edge);
      }
    }
  }
}

function checkCycle(component: readonly ServiceNode[], report: Report): void {
  const [first] = component;
  if (!first || (component.length === 1 && !buildEdges(first).some(({ to }) => to === first))) return;
  const members = new Set(component);
  const closing = (node: ServiceNode): Edge | undefined => buildEdges(node).find(({ to }) => to === first);
  const within = (node: ServiceNode): ServiceNode[] =>
    dependenciesOf(node).filter((next) => members.has(next));
  const loop = shortestPath(first, (node) => closing(node) !== undefined, within) ?? [first];
  const message = `The services form a loop: ${formatChain([...loop, first].map(({ id }) => id))}`;
  const hint =
    loop.length === 1 && first.definition.decorates
      ? "A decorator reaches the service that it wraps as '@inner'."
      : `Remove one of these references, or pass { $lazy: ${first.id} } and call it when the service is needed.`;
  report.error('cycle', closing(loop.at(-1) ?? first)?.at, message, hint);
}

function reportCaptive(
  singleton: ServiceNode,
  edge: Edge,
  towardsRequest: ReadonlyMap<ServiceNode, Edge>,
  report: Report,
): void {
  const chain = [singleton.id];
  for (let step: Edge | undefined = edge; step && chain.length <= LIMITS.dependencyChain;) {
    chain.push(step.to.id);
    step = towardsRequest.get(step.to);
  }
  const message = `The singleton "${singleton.id}" would keep one request's "${String(chain.at(-1))}" for ever`;
  const lazyId = edge.to.origin === 'inline' ? String(chain.at(-1)) : edge.to.id;
  const hint = `Pass { $lazy: ${lazyId} } and call it in each request, or give "${singleton.id}" the request scope.`;
  report.error('captive', edge.at, `${message}: ${formatChain(chain)}`, hint);
}

function reportScopedStandIn({ id }: ServiceNode, { to, at }: Edge, report: Report): void {
  const message = `"${id}" gives "${to.id}" outside a scope, but "${to.id}" needs a scope too`;
  report.error('captive', at, message, 'Name a service that needs no request service.');
}
