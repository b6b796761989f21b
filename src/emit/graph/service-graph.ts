// The page's script bundles this file, so it must not import anything of Node's.
import { components } from '../../data/graph.js';

/** One box of the graph. It holds no argument or value, and so no secret. */
export interface GraphService {
  id: string;
  /** `external` is a binding from the `modules` or `parent` option. */
  kind: 'target' | 'inline' | 'value' | 'alias' | 'select' | 'provided' | 'container' | 'external';
  /** An alias, a `select` and an external binding have none of their own. */
  scope?: 'singleton' | 'transient' | 'request';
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
}

/** `from` needs `to`. */
export interface GraphEdge {
  from: string;
  to: string;
  kind: 'argument' | 'dependsOn' | 'fallback' | 'outsideScope' | 'lazy' | 'case';
}

/** What every format draws, and what the JSON format prints. */
export interface ServiceGraph {
  services: GraphService[];
  edges: GraphEdge[];
}

/** Light fills, so that dark text reads on them whatever the theme around the drawing. */
export const SCOPE_COLOURS = {
  singleton: { fill: '#dbeafe', stroke: '#2563eb' },
  transient: { fill: '#fef3c7', stroke: '#b45309' },
  request: { fill: '#d1fae5', stroke: '#047857' },
  unscoped: { fill: '#f1f5f9', stroke: '#64748b' },
} as const;

export function colourNameOf({ scope }: GraphService): keyof typeof SCOPE_COLOURS {
  return scope ?? 'unscoped';
}

/** The line under a service's id: the short name of its target, or else what kind of service it is. */
export function captionOf({ target, kind }: GraphService): string {
  if (target === undefined) return kind;
  if (/^@[^/]+$/.test(target)) return target;
  return /[^/#]+$/.exec(target)?.[0] ?? target;
}

/** The ids that each service has an edge to. */
export function neededIds({ services, edges }: ServiceGraph): (id: string) => string[] {
  const needs = new Map(services.map(({ id }) => [id, [] as string[]]));
  for (const { from, to } of edges) needs.get(from)?.push(to);
  return (id) => needs.get(id) ?? [];
}

/** `id` and all that it needs, directly or not. */
export function reachedFrom(graph: ServiceGraph, id: string): Set<string> {
  return new Set(components([id], neededIds(graph)).flat());
}

export function subgraph({ services, edges }: ServiceGraph, ids: ReadonlySet<string>): ServiceGraph {
  return {
    services: services.filter(({ id }) => ids.has(id)),
    edges: edges.filter(({ from, to }) => ids.has(from) && ids.has(to)),
  };
}
