import { components, shortestPath } from '../../data/graph.js';
import { LIMITS } from '../../data/limits.js';
import { formatChain } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { buildEdges, type Edge, nameOf, type ServiceNode } from '../wiring.js';

export interface GraphView {
  /** When no variables were read: the ids of the cases and conditional services to treat as absent. */
  leftOut?: ReadonlySet<string>;
  /** Where the mistakes of a node go, if not to the report. */
  reportOn?: (node: ServiceNode) => Report;
}

type EdgesOf = (node: ServiceNode) => readonly Edge[];

/** For each transient that needs a scope, the edge that leads towards the request service. */
type Trail = ReadonlyMap<ServiceNode, Edge>;

/** Checks what `roots` reach for cycles, overlong chains and captive request services, in one linear pass. */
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
  const trail = new Map<ServiceNode, Edge>();
  const needsScope = ({ to }: Edge): boolean =>
    to.definition.scope === 'request' || (to.definition.scope === 'transient' && trail.has(to));

  for (const component of components(roots, (node) => edgesOf(node).map(({ to }) => to))) {
    checkCycle(component, edgesOf, reportOn);
    for (const node of component) {
      const { scope, isBroken, at } = node.definition;
      let longest = 0;
      for (const edge of edgesOf(node)) {
        longest = Math.max(longest, chainLengths.get(edge.to) ?? 0);
        if (isBroken || !needsScope(edge)) continue;
        if (scope === 'singleton') reportCaptive(node, edge, trail, reportOn(node));
        else if (edge.kind === 'outsideScope') reportScopedStandIn(node, edge, reportOn(node));
        else if (scope === 'transient' && !trail.has(node)) trail.set(node, edge);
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
    if (node.deferred.length === 0 || node.definition.scope !== 'singleton' || !isPresent(node)) continue;
    for (const edge of node.deferred) {
      if (edge.isKept && needsScope(edge)) reportCaptive(node, edge, trail, reportOn(node));
    }
  }
}

function byCase(edge: Edge): Edge | Edge[] {
  return edge.cases?.map((to) => ({ ...edge, to })) ?? edge;
}

/** The ids along a path, as a container has them: an open `select` and its case are one service. */
function namesOf(path: readonly ServiceNode[]): string[] {
  return path.filter(({ cases }) => !cases).map(({ definition }) => nameOf(definition));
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
  const names = namesOf(loop);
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

function reportCaptive(singleton: ServiceNode, edge: Edge, trail: Trail, report: Report): void {
  const path = [singleton];
  for (let step: Edge | undefined = edge; step && path.length <= LIMITS.dependencyChain;) {
    path.push(step.to);
    step = trail.get(step.to);
  }
  const chain = namesOf(path);
  const name = nameOf(singleton.definition);
  const message = `The singleton "${name}" would keep one request's "${String(chain.at(-1))}" for ever`;
  const lazyId = edge.to.origin === 'inline' ? String(chain.at(-1)) : nameOf(edge.to.definition);
  const hint = `Pass { $lazy: ${lazyId} } and call it in each request, or give "${name}" the request scope.`;
  report.error('captive', edge.at, `${message}: ${formatChain(chain)}`, hint);
}

function reportScopedStandIn({ definition }: ServiceNode, { to, at }: Edge, report: Report): void {
  const message = `"${nameOf(definition)}" gives "${to.id}" outside a scope, but "${to.id}" needs a scope too`;
  report.error('captive', at, message, 'Name a service that needs no request service.');
}
