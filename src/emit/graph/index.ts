import type { ServiceNode, Wiring } from '../../wiring/wiring.js';
import { describeWiring } from './describe-wiring.js';
import { toDot } from './dot.js';
import { toHtml } from './html.js';
import { toMermaid } from './mermaid.js';
import { reachedFrom, subgraph } from './service-graph.js';

export interface GraphOptions {
  format: 'mermaid' | 'dot' | 'json' | 'html';
  /** Draws only this service and what it needs. */
  root?: ServiceNode;
  /** The heading of the page. */
  title: string;
}

/** The graph as text in one of the formats. The same config always gives the same text. */
export function emitGraph(wiring: Wiring, { format, root, title }: GraphOptions): string {
  const whole = describeWiring(wiring);
  const graph = root ? subgraph(whole, reachedFrom(whole, root.id)) : whole;
  switch (format) {
    case 'mermaid':
      return toMermaid(graph);
    case 'dot':
      return toDot(graph);
    case 'json':
      return `${JSON.stringify(graph, undefined, 2)}\n`;
    case 'html':
      return toHtml(graph, title);
  }
}
