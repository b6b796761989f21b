import { displayPath } from '../../errors/diagnostic.js';
import { maskUrlPasswords } from '../../errors/secrets.js';
import { allEdges, type ServiceNode, type Wiring } from '../../wiring/wiring.js';
import { maskText } from '../config/write-text.js';
import type { GraphEdge, GraphService, ServiceGraph } from './service-graph.js';

/** Every service that can be built, in file order, and one edge for each way in which one needs another. */
export function describeWiring(wiring: Wiring): ServiceGraph {
  const nodes = wiring.nodes.filter(({ definition }) => !definition.unwired);
  const ids = uniqueIds(nodes);
  const idOf = (node: ServiceNode): string => ids.get(node) ?? node.id;
  const edgesOf = (node: ServiceNode): GraphEdge[] => {
    const edges = allEdges(node).map(({ to, kind }) => ({ from: idOf(node), to: idOf(to), kind }));
    return [...new Map(edges.map((edge) => [`${edge.kind} ${edge.to}`, edge])).values()];
  };
  return { services: nodes.map((node) => describeNode(node, idOf(node))), edges: nodes.flatMap(edgesOf) };
}

// An inline service is named after the place that declares it, and is built anew for each use of that place.
function uniqueIds(nodes: readonly ServiceNode[]): Map<ServiceNode, string> {
  const uses = new Map<string, number>();
  const ids = new Map<ServiceNode, string>();
  for (const node of nodes) {
    const count = (uses.get(node.id) ?? 0) + 1;
    uses.set(node.id, count);
    ids.set(node, count === 1 ? node.id : `${node.id} (${count})`);
  }
  return ids;
}

function describeNode(node: ServiceNode, id: string): GraphService {
  const { scope, description, tags = [], decorates, when, implementation, at } = node.definition;
  const kind = kindOf(node);
  return {
    id,
    kind,
    scope: kind === 'alias' || kind === 'select' || kind === 'external' ? undefined : scope,
    target: targetTextOf(node),
    description: description && maskUrlPasswords(description),
    tags: tags.map(({ name }) => name),
    decorates: decorates?.id,
    when: when && maskText(when.text),
    select: implementation.kind === 'select' ? maskText(implementation.text) : undefined,
    file: at?.file && displayPath(at.file),
    line: at?.line,
  };
}

function kindOf({ origin, definition: { implementation } }: ServiceNode): GraphService['kind'] {
  if (origin !== 'declared' && origin !== 'given') return origin;
  return implementation.kind === 'method' ? 'target' : implementation.kind;
}

function targetTextOf({ definition: { implementation } }: ServiceNode): string | undefined {
  if (implementation.kind === 'target') return implementation.target.text;
  return implementation.kind === 'method' ? implementation.text : undefined;
}
