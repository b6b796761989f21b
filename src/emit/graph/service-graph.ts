// The page's script bundles this file, so it must not import anything of Node's.
import { components } from '../../data/graph.js';
import { isNamedScope } from '../../data/scope-names.js';

/** One box of the graph. It holds no argument or value, and so no secret. */
export interface GraphService {
  id: string;
  /** `external` is a binding from the `modules` or `parent` option. A `group` is one that has been folded. */
  kind: 'target' | 'inline' | 'value' | 'alias' | 'select' | 'provided' | 'container' | 'external' | 'group';
  /** An alias, a `select` and an external binding have none of their own. */
  scope?: string;
  /** As the config wrote it. */
  target?: string;
  description?: string;
  tags: string[];
  decorates?: string;
  /** These two are as the config wrote them. */
  when?: string;
  select?: string;
  file?: string;
  line?: number;
  /** The id of the innermost group that holds it. */
  group?: string;
  /** Its module does not export it. */
  isPrivate?: true;
  /** For an inline service, the declared service that it is written in. */
  owner?: string;
  /** Set on a box that others have been folded into. */
  folded?: { label: string; caption: string };
}

/** A module, or a folder of config files. A folder with very many services has a group for each of its files. */
export interface GraphGroup {
  id: string;
  kind: 'module' | 'folder' | 'file';
  name: string;
  /** The id of the group that holds it. */
  group?: string;
}

/** `from` needs `to`. */
export interface GraphEdge {
  from: string;
  to: string;
  kind: 'argument' | 'dependsOn' | 'fallback' | 'outsideScope' | 'scopeKey' | 'lazy' | 'case';
}

/** What every format draws, and what the JSON format prints. */
export interface ServiceGraph {
  services: GraphService[];
  edges: GraphEdge[];
  /** Each comes before the groups inside it. A config in one folder, with no modules, has none. */
  groups?: GraphGroup[];
}

/** What the page is given. */
export interface PageData {
  title: string;
  graph: ServiceGraph;
  /** It starts folded, however small the graph is. */
  isFolded: boolean;
}

/** Light fills, so that dark text reads on them whatever the theme around the drawing. */
export const SCOPE_COLOURS = {
  singleton: { fill: '#dbeafe', stroke: '#2563eb' },
  transient: { fill: '#fef3c7', stroke: '#b45309' },
  request: { fill: '#d1fae5', stroke: '#047857' },
  named: { fill: '#fce7f3', stroke: '#be185d' },
  unscoped: { fill: '#f1f5f9', stroke: '#64748b' },
  group: { fill: '#ede9fe', stroke: '#6d28d9' },
} as const;

export function colourNameOf({ scope, kind }: GraphService): keyof typeof SCOPE_COLOURS {
  if (kind === 'group') return kind;
  if (scope === undefined) return 'unscoped';
  return isNamedScope(scope) ? 'named' : (scope as keyof typeof SCOPE_COLOURS);
}

export function labelOf({ id, folded }: GraphService): string {
  return folded?.label ?? id;
}

/** The line under a service's id: the short name of its target, or else what kind of service it is. */
export function captionOf(service: GraphService): string {
  const caption = service.folded?.caption ?? shortTargetOf(service);
  return service.isPrivate ? `${caption} (private)` : caption;
}

export function shortTargetOf({ target, kind }: GraphService): string {
  if (target === undefined) return kind;
  if (/^@[^/]+$/.test(target)) return target;
  return /[^/#]+$/.exec(target)?.[0] ?? target;
}

/** The ids that each service has an edge to. */
export function neededIds({
  services,
  edges,
}: {
  services: readonly { id: string }[];
  edges: readonly GraphEdge[];
}): (id: string) => string[] {
  const needs = new Map(services.map(({ id }) => [id, [] as string[]]));
  for (const { from, to } of edges) needs.get(from)?.push(to);
  return (id) => needs.get(id) ?? [];
}

/** `id` and all that it needs, directly or not. */
export function reachedFrom(graph: ServiceGraph, id: string): Set<string> {
  return new Set(components([id], neededIds(graph)).flat());
}

export function subgraph({ services, edges, groups }: ServiceGraph, ids: ReadonlySet<string>): ServiceGraph {
  const kept = services.filter(({ id }) => ids.has(id));
  const around = groupsAround(groups);
  const used = new Set(kept.flatMap(around));
  return {
    services: kept,
    edges: edges.filter(({ from, to }) => ids.has(from) && ids.has(to)),
    groups: groups?.filter(({ id }) => used.has(id)),
  };
}

/** Gives the ids of the groups that hold a service or a group, the outermost first. */
export function groupsAround(groups: readonly GraphGroup[] = []): (member: { group?: string }) => string[] {
  const paths = new Map<string | undefined, string[]>();
  for (const { id, group } of groups) paths.set(id, [...(paths.get(group) ?? []), id]);
  return ({ group }) => paths.get(group) ?? [];
}

/** Writes the boxes inside `group`, and then each group in it with `wrap` around the lines of its own boxes. */
export function nestedLines(
  graph: ServiceGraph,
  lineOf: (service: GraphService) => string,
  wrap: (group: GraphGroup, lines: string[]) => string[],
  group?: string,
): string[] {
  return [
    ...graph.services.filter((service) => service.group === group).map(lineOf),
    ...(graph.groups ?? [])
      .filter((inner) => inner.group === group)
      .flatMap((inner) =>
        wrap(
          inner,
          nestedLines(graph, lineOf, wrap, inner.id).map((line) => `  ${line}`),
        ),
      ),
  ];
}
