import {
  captionOf,
  colourNameOf,
  type GraphEdge,
  type GraphGroup,
  type GraphService,
  labelOf,
  nestedLines,
  SCOPE_COLOURS,
  type ServiceGraph,
} from './service-graph.js';

/** A Graphviz digraph. Each node's tooltip holds its whole target and its description. */
export function toDot(graph: ServiceGraph): string {
  const lines = [
    'rankdir=LR;',
    'node [shape=box, style="rounded,filled", fontname="Helvetica", fontsize=11];',
    'edge [color="#64748b", fontname="Helvetica", fontsize=9];',
    ...nestedLines(graph, (service) => `${nodeStatement(service)};`, cluster),
    ...graph.edges.map((edge) => `${edgeStatement(edge)};`),
  ];
  return `digraph services {\n${lines.map((line) => `  ${line}\n`).join('')}}\n`;
}

function cluster({ id, name }: GraphGroup, lines: readonly string[]): string[] {
  const look = `style=rounded; color="${SCOPE_COLOURS.group.stroke}"; fontname="Helvetica";`;
  return [`subgraph ${quote(`cluster ${id}`)} {`, `  label=${quote(name)}; ${look}`, ...lines, '}'];
}

function nodeStatement(service: GraphService): string {
  const { id, kind, target = kind, description, when } = service;
  const { fill, stroke } = SCOPE_COLOURS[colourNameOf(service)];
  const label = quote(`${labelOf(service)}\n${captionOf(service)}`);
  const about = description ? `${target}\n${description.trim()}` : target;
  // A tooltip's backslashes are expanded twice.
  const tooltip = quote(about.replaceAll('\\', '\\\\'));
  const dashes = when ? ', style="rounded,filled,dashed"' : '';
  return `${quote(id)} [label=${label}, tooltip=${tooltip}, fillcolor="${fill}", color="${stroke}"${dashes}]`;
}

function edgeStatement({ from, to, kind }: GraphEdge): string {
  const attributes = kind === 'argument' ? '' : ` [style=dashed, label="${kind}"]`;
  return `${quote(from)} -> ${quote(to)}${attributes}`;
}

// Graphviz expands backslash sequences such as \N, and HTML entities, inside a quoted string.
function quote(text: string): string {
  const escaped = text
    .replace(/["\\]/g, '\\$&')
    .replaceAll('&', '&amp;')
    .replace(/\r?\n/g, '\\n')
    .replace(/\p{Cc}/gu, ' ');
  return `"${escaped}"`;
}
