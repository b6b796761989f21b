import { foldGroups, foldInline } from '../fold.js';
import { groupsAround, type ServiceGraph } from '../service-graph.js';

/** A graph with more boxes than this starts folded. */
const MOST_UNFOLDED = 60;

/** A graph, and which parts of it are folded. */
export class FoldedView {
  showsInline: boolean;
  readonly #open = new Set<string>();

  constructor(
    readonly graph: ServiceGraph,
    isFolded = false,
  ) {
    const declared = graph.services.filter(({ owner }) => owner === undefined);
    this.showsInline = !isFolded && graph.services.length <= MOST_UNFOLDED;
    if (!isFolded && declared.length <= MOST_UNFOLDED) this.openAll();
  }

  /** The boxes and edges to draw. */
  get drawn(): ServiceGraph {
    return foldGroups(this.showsInline ? this.graph : foldInline(this.graph), this.#open);
  }

  toggle(group: string): void {
    if (!this.#open.delete(group)) this.#open.add(group);
  }

  openAll(): void {
    for (const { id } of this.graph.groups ?? []) this.#open.add(id);
  }

  foldAll(): void {
    this.#open.clear();
  }

  /** Opens whatever hides a service. It gives `false` if the service is not in this graph. */
  uncover(id: string): boolean {
    const service = this.graph.services.find((one) => one.id === id);
    if (!service) return false;
    for (const group of groupsAround(this.graph.groups)(service)) this.#open.add(group);
    this.showsInline ||= service.owner !== undefined;
    return true;
  }

  /** The boxes that stand for these services: their own, or those that they are folded into. */
  boxesOf(ids: ReadonlySet<string>): Set<string> {
    const around = groupsAround(this.graph.groups);
    const boxes = this.graph.services
      .filter(({ id }) => ids.has(id))
      .map(
        (one) =>
          around(one).find((group) => !this.#open.has(group)) ??
          (this.showsInline ? one.id : (one.owner ?? one.id)),
      );
    return new Set(boxes);
  }
}
