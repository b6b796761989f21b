import {
  captionOf,
  colourNameOf,
  type GraphGroup,
  type GraphService,
  labelOf,
  nestedLines,
  SCOPE_COLOURS,
  type ServiceGraph,
} from './service-graph.js';

/** A Mermaid flowchart. Nodes are numbered, because ids such as `end` and `style` are keywords there. */
export function toMermaid(graph: ServiceGraph): string {
  const { services, edges, groups = [] } = graph;
  const numbers = new Map(services.map(({ id }, index) => [id, index + 1]));
  const nameOf = (id: string): string => `s${numbers.get(id) ?? 0}`;
  const box = (service: GraphService): string => {
    const label = `${escapeLabel(labelOf(service))}<br><small>${escapeLabel(captionOf(service))}</small>`;
    return `${nameOf(service.id)}("${label}"):::${colourNameOf(service)}`;
  };
  const frame = (group: GraphGroup, lines: readonly string[]): string[] => [
    `subgraph g${groups.indexOf(group) + 1}["${escapeLabel(group.name)}"]`,
    ...lines,
    'end',
  ];
  const statements = [
    ...nestedLines(graph, box, frame),
    ...edges.map(
      ({ from, to, kind }) =>
        `${nameOf(from)} ${kind === 'argument' ? '-->' : `-.->|${kind}|`} ${nameOf(to)}`,
    ),
    ...[...new Set(services.map(colourNameOf))].map((name) => {
      const { fill, stroke } = SCOPE_COLOURS[name];
      return `classDef ${name} fill:${fill},stroke:${stroke},color:#0f172a`;
    }),
    ...services.flatMap(({ id, when }) => (when ? `style ${nameOf(id)} stroke-dasharray:5 4` : [])),
  ];
  return `flowchart LR\n${statements.map((statement) => `  ${statement}\n`).join('')}`;
}

// A label is read as HTML, Markdown, maths, icons and directives, so only what none of those uses is left as it is.
function escapeLabel(text: string): string {
  const escaped = text.replace(
    /[^\p{L}\p{M}\p{N}./-]/gu,
    (character) => `#${character.codePointAt(0) ?? 0};`,
  );
  // Maths is looked for after entities are decoded, so an invisible joiner has to split "$$".
  return escaped.replace(/#36;(?=#36;)/g, '#36;#8288;');
}
