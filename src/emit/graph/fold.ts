// The page's script bundles this file, so it must not import anything of Node's.
import { addToGroup } from '../../data/add-to-group.js';
import {
  type GraphEdge,
  type GraphGroup,
  type GraphService,
  groupsAround,
  type ServiceGraph,
  shortTargetOf,
} from './service-graph.js';

/** Folds each inline service into the box of its owner, which then needs all that the inline service needs. */
export function foldInline(graph: ServiceGraph): ServiceGraph {
  const owners = new Map<string, string>();
  const counts = new Map<string, number>();
  const ids = new Set(graph.services.map(({ id }) => id));
  for (const { id, owner } of graph.services) {
    if (owner === undefined || !ids.has(owner)) continue;
    owners.set(id, owner);
    counts.set(owner, (counts.get(owner) ?? 0) + 1);
  }
  const services = graph.services.flatMap((service): GraphService | [] => {
    const count = counts.get(service.id);
    if (count === undefined) return owners.has(service.id) ? [] : service;
    return {
      ...service,
      folded: { label: service.id, caption: `${shortTargetOf(service)} + ${count} inline` },
    };
  });
  return { ...graph, services, edges: redirect(graph.edges, owners) };
}

/** Folds each group that is not `open` into one box, whose id is the group's. */
export function foldGroups(graph: ServiceGraph, open: ReadonlySet<string>): ServiceGraph {
  const { groups = [] } = graph;
  const around = groupsAround(groups);
  const boxes = new Map<string, string>();
  const members = new Map<string, GraphService[]>();
  for (const service of graph.services) {
    const folded = around(service).find((id) => !open.has(id));
    if (folded === undefined) continue;
    boxes.set(service.id, folded);
    addToGroup(members, folded, service);
  }
  const folded = groups.flatMap((group) =>
    members.has(group.id) ? boxOf(group, members.get(group.id) ?? []) : [],
  );
  return {
    services: [...graph.services.filter(({ id }) => !boxes.has(id)), ...folded],
    edges: redirect(graph.edges, boxes),
    groups: groups.filter((group) => [...around(group), group.id].every((id) => open.has(id))),
  };
}

function boxOf({ id, kind, name, group }: GraphGroup, members: readonly GraphService[]): GraphService {
  const declared = members.filter(({ owner }) => owner === undefined);
  const exported = declared.filter(({ isPrivate }) => !isPrivate).length;
  const count = `${declared.length} ${declared.length === 1 ? 'service' : 'services'}`;
  const caption = kind === 'module' ? `${count}, ${exported} public` : count;
  return { id, kind: 'group', tags: [], group, folded: { label: name, caption } };
}

/** Moves the ends of edges to the boxes that hold them. Two boxes then have one edge, which is solid if any was. */
function redirect(edges: readonly GraphEdge[], boxes: ReadonlyMap<string, string>): GraphEdge[] {
  const result = new Map<string, GraphEdge>();
  for (const edge of edges) {
    const [from, to] = [boxes.get(edge.from) ?? edge.from, boxes.get(edge.to) ?? edge.to];
    const isMoved = from !== edge.from || to !== edge.to;
    if (isMoved && from === to) continue;
    const key = JSON.stringify([from, to, isMoved ? 'argument' : edge.kind]);
    if (result.get(key)?.kind !== 'argument') result.set(key, { from, to, kind: edge.kind });
  }
  return [...result.values()];
}
