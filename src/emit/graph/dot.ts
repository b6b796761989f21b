import {
  captionOf,
  colourNameOf,
  type GraphEdge,
  type GraphService,
  SCOPE_COLOURS,
  type ServiceGraph,
} from './service-graph.js';

/** A Graphviz digraph. Each node's tooltip holds its whole target and its description. */
export function toDot({ services, edges }: ServiceGraph): string {
  const statements = [
    'rankdir=LR',
    'node [shape=box, style="rounded,filled", fontname="Helvetica", fontsize=11]',
    'edge [color="#64748b", fontname="Helvetica", fontsize=9]',
    ...services.map(nodeStatement),
    ...edges.map(edgeStatement),
  ];
  return `digraph services {\n${statements.map((statement) => `  ${statement};\n`).join('')}}\n`;
}

function nodeStatement(service: GraphService): string {
  const { id, kind, target = kind, description, when } = service;
  const { fill, stroke } = SCOPE_COLOURS[colourNameOf(service)];
  const label = quote(`${id}\n${captionOf(service)}`);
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
