import { components } from '../../data/graph.js';
import { formatChain } from '../../errors/diagnostic.js';
import { dependenciesOf, type ServiceNode, targetOf, type Wiring } from '../../wiring/wiring.js';
import type { ContainerEvent, EventType } from '../../container/state/events.js';
import { formatTable } from '../table.js';
import { painterFor, printable } from '../terminal.js';
import type { TimedLoader } from './timed-loader.js';

type Times = Record<'import' | 'build' | 'start', number>;

const COLUMNS: Partial<Record<EventType, keyof Times>> = {
  imported: 'import',
  built: 'build',
  ignored: 'build',
  'fell-back': 'build',
  started: 'start',
};

const totalOf = (times: Times | undefined): number => (times ? times.import + times.build + times.start : 0);
export const formatMs = (ms: number): string => ms.toFixed(1);

/** Where start-up time went: each service's own time, without that of its dependencies. */
export class Profile {
  readonly #times = new Map<ServiceNode, Times>();
  readonly #nodes: Map<string, ServiceNode>;
  readonly #charged = new Set<string>();

  constructor(
    wiring: Wiring,
    private readonly loader: TimedLoader,
  ) {
    this.#nodes = new Map(wiring.nodes.map((node) => [node.id, node]));
  }

  record({ type, id, ms }: ContainerEvent): void {
    const column = COLUMNS[type];
    const node = this.#nodes.get(id);
    if (!column || !node) return;
    const times = this.#times.get(node) ?? { import: 0, build: 0, start: 0 };
    times[column] += column === 'import' ? this.#importTime(node, ms) : ms;
    this.#times.set(node, times);
  }

  /** The services, slowest first, and the critical path, under `summary`. */
  format(summary: string): string {
    const paint = painterFor(process.stdout);
    if (this.#times.size === 0) return summary;
    const rows = [...this.#times]
      .sort(([, a], [, b]) => totalOf(b) - totalOf(a))
      .map(([{ id }, times]) => [
        id,
        ...[times.import, times.build, times.start, totalOf(times)].map(formatMs),
      ]);
    const headings = ['SERVICE', 'IMPORT', 'BUILD', 'START', 'TOTAL (ms)'];
    const { ids, ms } = this.#criticalPath();
    return [
      summary,
      formatTable([headings, ...rows], { heading: paint, rightAligned: [1, 2, 3, 4] }),
      `${paint('bold', 'Critical path:')} ${printable(formatChain(ids))} (${formatMs(ms)} ms)`,
    ].join('\n\n');
  }

  /** A module is charged to the first service that needed it. */
  #importTime(node: ServiceNode, reported: number): number {
    const target = targetOf(node);
    if (target?.kind !== 'module') return reported;
    if (this.#charged.has(target.url)) return 0;
    this.#charged.add(target.url);
    return this.loader.times.get(target.url) ?? reported;
  }

  /** The chain of dependencies with the most time in it, the deepest first. */
  #criticalPath(): { ids: string[]; ms: number } {
    const chains = new Map<ServiceNode, { ids: string[]; ms: number }>();
    const longest = (nodes: Iterable<ServiceNode>): { ids: string[]; ms: number } =>
      [...nodes]
        .flatMap((node) => chains.get(node) ?? [])
        .reduce((a, b) => (b.ms > a.ms ? b : a), { ids: [], ms: 0 });
    for (const node of components(this.#times.keys(), dependenciesOf).flat()) {
      const { ids, ms } = longest(dependenciesOf(node));
      chains.set(node, { ids: [...ids, node.id], ms: ms + totalOf(this.#times.get(node)) });
    }
    return longest(chains.keys());
  }
}
