import type { Plan } from '../../plan/plan.js';
import type { ServiceNode, Wiring } from '../../wiring/wiring.js';
import { describeWiring } from './describe-wiring.js';
import { toDot } from './dot.js';
import { foldGroups, foldInline } from './fold.js';
import { toHtml } from './html.js';
import { toMermaid } from './mermaid.js';
import { reachedFrom, subgraph } from './service-graph.js';

export interface GraphOptions {
  format: 'mermaid' | 'dot' | 'json' | 'html';
  /** Draws only this service and what it needs. */
  root?: ServiceNode;
  /** Draws each outermost group as one box, and each inline service as part of its owner. */
  fold?: boolean;
  /** The heading of the page. */
  title: string;
}

/** The graph as text in one of the formats. The same config always gives the same text. */
export function emitGraph(
  { wiring, plan }: { wiring: Wiring; plan: Plan },
  { format, root, fold = false, title }: GraphOptions,
): string {
  const whole = describeWiring(wiring, plan);
  const part = root ? subgraph(whole, reachedFrom(whole, root.id)) : whole;
  const graph = fold ? foldGroups(foldInline(part), new Set()) : part;
  switch (format) {
    case 'mermaid':
      return toMermaid(graph);
    case 'dot':
      return toDot(graph);
    case 'json':
      return `${JSON.stringify(graph, undefined, 2)}\n`;
    case 'html':
      // The page folds the graph itself, so that its reader can unfold it.
      return toHtml({ title, graph: part, isFolded: fold });
  }
}
