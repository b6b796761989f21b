import { isInternalTag } from '../../config/merge/service-list.js';
import { displayPath } from '../../errors/diagnostic.js';
import { maskUrlPasswords } from '../../errors/secrets.js';
import type { Plan } from '../../plan/plan.js';
import { allEdges, type ServiceNode, type Wiring } from '../../wiring/wiring.js';
import { maskText } from '../config/write-text.js';
import { findGroups } from './find-groups.js';
import type { GraphEdge, GraphService, ServiceGraph } from './service-graph.js';

/** Every service that can be built, in file order, and one edge for each way in which one needs another. */
export function describeWiring(wiring: Wiring, plan: Plan): ServiceGraph {
  const nodes = wiring.nodes.filter(({ definition }) => !definition.unwired);
  const ids = uniqueIds(nodes);
  const idOf = (node: ServiceNode): string => ids.get(node) ?? node.id;
  const edgesOf = (node: ServiceNode): GraphEdge[] => {
    const edges = allEdges(node).map(({ to, kind }) => ({ from: idOf(node), to: idOf(to), kind }));
    return [...new Map(edges.map((edge) => [`${edge.kind} ${edge.to}`, edge])).values()];
  };
  const declared = nodes.filter(({ origin }) => origin === 'declared' || origin === 'given');
  const owners = ownersOf(declared);
  const { groups, members } = findGroups(declared, plan);
  const services = nodes.map((node) => {
    const owner = owners.get(node);
    const membership = owner ? { group: members.get(owner)?.group, owner: owner.id } : members.get(node);
    return { ...describeNode(node, idOf(node)), ...membership };
  });
  return { services, edges: nodes.flatMap(edgesOf), groups: groups.length > 0 ? groups : undefined };
}

/** The declared service that each inline service is written in. */
function ownersOf(declared: readonly ServiceNode[]): Map<ServiceNode, ServiceNode> {
  const owners = new Map<ServiceNode, ServiceNode>();
  const claim = (node: ServiceNode, owner: ServiceNode): void => {
    for (const { to } of node.injected.filter((edge) => edge.to.origin === 'inline')) {
      owners.set(to, owner);
      claim(to, owner);
    }
  };
  for (const node of declared) claim(node, node);
  return owners;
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
    tags: tags.map(({ name }) => name).filter((name) => !isInternalTag(name)),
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
