import { components, shortestPath } from '../../data/graph.js';
import { LIMITS } from '../../data/limits.js';
import { formatChain } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { buildEdges, type Edge, nameOf, namesOnPath, type ServiceNode } from '../wiring.js';
import { pathToCaptive, reportCaptive } from './captives.js';

export interface GraphView {
  /** When no variables were read: the ids of the cases and conditional services to treat as absent. */
  leftOut?: ReadonlySet<string>;
  /** Where the mistakes of a node go, if not to the report. */
  reportOn?: (node: ServiceNode) => Report;
}

type EdgesOf = (node: ServiceNode) => readonly Edge[];

/** Checks what `roots` reach for cycles, overlong chains and captive services. */
export function checkGraphShape(
  roots: readonly ServiceNode[],
  report: Report,
  { leftOut, reportOn = () => report }: GraphView = {},
): void {
  const isPresent = ({ id }: ServiceNode): boolean => !leftOut?.has(id);
  const edgesOf: EdgesOf = leftOut
    ? (node) =>
        isPresent(node)
          ? buildEdges(node)
              .flatMap(byCase)
              .filter(({ to }) => isPresent(to))
          : []
    : buildEdges;
  const chainLengths = new Map<ServiceNode, number>();
  /** The transients that need a scope. Only an edge to one of these, or to a scoped service, can hold a captive. */
  const scopedTransients = new Set<ServiceNode>();
  const needsScope = ({ to }: Edge): boolean =>
    to.definition.scope === 'transient' ? scopedTransients.has(to) : to.definition.scope !== 'singleton';
  const checkCaptive = (holder: ServiceNode, edge: Edge): void => {
    const path = pathToCaptive(holder, edge.to, (node) => edgesOf(node).filter(needsScope));
    if (path) reportCaptive(holder, edge, path, reportOn(holder));
  };

  for (const component of components(roots, (node) => edgesOf(node).map(({ to }) => to))) {
    checkCycle(component, edgesOf, reportOn);
    for (const node of component) {
      const { scope, isBroken, at } = node.definition;
      let longest = 0;
      for (const edge of edgesOf(node)) {
        longest = Math.max(longest, chainLengths.get(edge.to) ?? 0);
        if (isBroken || !needsScope(edge)) continue;
        if (edge.kind === 'scopeKey') checkKeyDecorator(edge, reportOn(node));
        else if (outlivesRequests(node)) checkCaptive(node, edge);
        else if (edge.kind === 'outsideScope') reportScopedStandIn(node, edge, reportOn(node));
        else if (scope === 'transient') scopedTransients.add(node);
      }
      chainLengths.set(node, node.cases ? longest : longest + 1);
      if (longest === LIMITS.dependencyChain && component.length === 1 && !node.cases) {
        const message = `"${node.id}" starts a chain of more than ${LIMITS.dependencyChain} dependencies`;
        reportOn(node).error('limit', at, message, 'Shorten it, or break it with { $lazy: id }.');
      }
    }
  }

  // A service that is injected as a promise may be part of a loop, so only now is it known whether it needs a scope.
  for (const node of roots) {
    if (node.deferred.length === 0 || !outlivesRequests(node) || !isPresent(node)) continue;
    for (const edge of node.deferred) {
      if (edge.isKept && needsScope(edge)) checkCaptive(node, edge);
    }
  }
}

function byCase(edge: Edge): Edge | Edge[] {
  return edge.cases?.map((to) => ({ ...edge, to })) ?? edge;
}

function outlivesRequests({ definition: { scope } }: ServiceNode): boolean {
  return scope !== 'transient' && scope !== 'request';
}

function checkCycle(
  component: readonly ServiceNode[],
  edgesOf: EdgesOf,
  reportOn: (node: ServiceNode) => Report,
): void {
  const [first] = component;
  if (!first || (component.length === 1 && !edgesOf(first).some(({ to }) => to === first))) return;
  const members = new Set(component);
  const between = (from: ServiceNode, next: ServiceNode): Edge | undefined =>
    edgesOf(from).find(({ to }) => to === next);
  const within = (node: ServiceNode): ServiceNode[] =>
    edgesOf(node).flatMap(({ to }) => (members.has(to) ? to : []));
  const loop = shortestPath(first, (node) => between(node, first) !== undefined, within) ?? [first];
  const edges = loop.map((node, index) => between(node, loop[index + 1] ?? first));
  const names = namesOnPath(loop);
  const [name = first.id] = names;

  let hint = `Remove one of these references, or pass { $lazy: ${name} } and call it when the service is needed.`;
  if (names.length === 1 && first.definition.decorates) {
    hint = "A decorator reaches the service that it wraps as '@inner'.";
  } else {
    hint += loop.map((node, index) => thirdServiceHint(node, edges[index])).find(Boolean) ?? '';
  }
  const message = `The services form a loop: ${formatChain([...names, name])}`;
  reportOn(first).error('cycle', edges.at(-1)?.at, message, hint);
}

/** If the loop goes through a hook under `calls`, suggests making that call from a third service. */
function thirdServiceHint({ definition, origin }: ServiceNode, edge: Edge | undefined): string | undefined {
  const path = edge?.at?.path;
  const call = definition.calls?.find(({ at }) => at?.path !== undefined && path?.startsWith(`${at.path}.`));
  if (!edge || !call || origin !== 'declared') return undefined;
  const third = `{ target: '@${nameOf(definition)}#${call.method}', args: ['@${edge.to.id}'], eager: true }`;
  return ` Or move the call to a third service, which start() builds: ${third}.`;
}

/** A decorator of a scope's key takes the key's place, so it must be a request service too. */
function checkKeyDecorator({ to: { definition }, at }: Edge, report: Report): void {
  if (!definition.decorates || definition.scope !== 'transient') return;
  const name = nameOf(definition);
  const message = `"${name}" decorates the key of a named scope, so it must be a request service`;
  report.error('bad-value', at, message, `Give "${name}" "scope: request".`);
}

function reportScopedStandIn({ definition }: ServiceNode, { to, at }: Edge, report: Report): void {
  const message = `"${nameOf(definition)}" gives "${to.id}" outside a scope, but "${to.id}" needs a scope too`;
  report.error('captive', at, message, 'Name a service that needs no request service.');
}
