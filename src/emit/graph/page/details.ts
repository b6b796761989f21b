import type { GraphEdge, GraphService, ServiceGraph } from '../service-graph.js';
import { html, serviceLink } from './elements.js';

export interface DetailActions {
  goTo: (id: string) => void;
  focus: (id: string) => void;
}

/** The contents of the panel for one service. */
export function detailsOf(service: GraphService, graph: ServiceGraph, actions: DetailActions): HTMLElement[] {
  const { id, description } = service;
  const services = new Map(graph.services.map((other) => [other.id, other]));
  const neighbours = (name: string, heading: string, edges: GraphEdge[], end: 'from' | 'to'): HTMLElement => {
    const items = edges.flatMap((edge) => {
      const other = services.get(edge[end]);
      if (!other) return [];
      const link = serviceLink(other, actions.goTo);
      if (edge.kind !== 'argument') link.append(html('small', {}, [edge.kind]));
      return html('li', {}, [link]);
    });
    return html('section', { id: name }, [
      html('h3', {}, [`${heading} (${items.length})`]),
      html('ul', {}, items),
    ]);
  };
  const outgoing = graph.edges.filter(({ from }) => from === id);
  const incoming = graph.edges.filter(({ to }) => to === id);
  const focus = html('button', { title: 'Draw only this service, all that it needs, and what needs it' }, [
    'Focus',
  ]);
  focus.addEventListener('click', () => actions.focus(id));
  return [
    html('h2', {}, [id]),
    ...(description ? [html('p', {}, [description])] : []),
    factsOf(service, graph),
    focus,
    neighbours('needs', 'Needs', outgoing, 'to'),
    neighbours('needed-by', 'Needed by', incoming, 'from'),
  ];
}

function factsOf(
  { kind, target, scope, tags, decorates, when, select, file, line, group, isPrivate }: GraphService,
  { groups = [] }: ServiceGraph,
): HTMLElement {
  const module = groups.find((one) => one.id === group && one.kind === 'module')?.name;
  const facts = {
    Target: target,
    Kind: kind === 'target' ? undefined : kind,
    Scope: scope,
    Module: module && kind !== 'inline' ? `${module} (${isPrivate ? 'private' : 'public'})` : module,
    Tags: tags.join(', '),
    Decorates: decorates,
    When: when,
    Select: select,
    Source: file && line ? `${file}:${line}` : file,
  };
  const rows = Object.entries(facts).flatMap(([name, text]) =>
    text ? [html('dt', {}, [name]), html('dd', {}, [text])] : [],
  );
  return html('dl', {}, rows);
}
