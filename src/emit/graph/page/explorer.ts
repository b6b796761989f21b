import { type GraphService, reachedFrom, type ServiceGraph, subgraph } from '../service-graph.js';
import { Camera } from './camera.js';
import { detailsOf } from './details.js';
import { Drawing } from './drawing.js';
import { html, part, serviceLink } from './elements.js';
import type { PlacedBox } from './layout.js';
import { FoldedView } from './view.js';

function searchTextOf({ id, target, scope, description, tags }: GraphService): string {
  return [id, target, scope, description, ...tags].join('\n').toLowerCase();
}

/** What the page shows: the part of the graph that is drawn, the search and the selected service. */
export class Explorer {
  readonly camera = new Camera(part('canvas'), part('scene'));
  readonly #links: Map<string, HTMLElement>;
  readonly #whole: FoldedView;
  #view: FoldedView;
  #drawing = new Drawing({ services: [], edges: [] }, this.camera.room);
  #pointedAt: string | undefined;
  #selected: string | undefined;
  #matches: Set<string> | undefined;

  constructor(
    private readonly graph: ServiceGraph,
    isFolded: boolean,
  ) {
    const sorted = graph.services.toSorted((a, b) => a.id.localeCompare(b.id, 'en', { numeric: true }));
    this.#links = new Map(sorted.map((service) => [service.id, serviceLink(service, (id) => this.goTo(id))]));
    for (const link of this.#links.values()) part('services').append(html('li', {}, [link]));
    this.#whole = this.#view = new FoldedView(graph, isFolded);
    this.#draw();
  }

  /** Finds the services that have every word in their id, target, scope, description or tags. */
  search(query: string): void {
    const words = query.toLowerCase().split(/\s+/).filter(Boolean);
    const found = this.graph.services.filter((service) =>
      words.every((word) => searchTextOf(service).includes(word)),
    );
    const ids = new Set(found.map(({ id }) => id));
    part('no-match').hidden = ids.size > 0 || words.length === 0;
    this.#matches = words.length > 0 ? ids : undefined;
    this.#pointedAt = undefined;
    this.#list();
    this.select(undefined);
  }

  /** Goes to the service with just this id, or else to the first match. */
  goToMatch(query: string): void {
    const id = [query.trim(), ...this.#links.keys()].find((candidate) => this.#matches?.has(candidate));
    if (id !== undefined) this.goTo(id);
  }

  select(id: string | undefined): void {
    this.#selected = id;
    const service = this.graph.services.find((candidate) => candidate.id === id);
    const actions = { goTo: this.goTo.bind(this), focus: this.focus.bind(this) };
    part('details').replaceChildren(...(service ? detailsOf(service, this.graph, actions) : []));
    part('details').hidden = !service;
    for (const [other, link] of this.#links) link.ariaCurrent = other === id ? 'true' : null;
    this.#highlight();
  }

  /** Selects a service and brings it into view. If the focus leaves it out, the focus moves to it. */
  goTo(id: string): void {
    if (!this.#drawing.boxOf(id)) {
      if (!this.#view.uncover(id)) {
        this.focus(id);
        return;
      }
      this.#draw();
    }
    this.select(id);
    this.camera.reveal(this.#drawing.boxOf(id) as PlacedBox);
  }

  /** Draws only a service, all that it needs, and its direct dependents. */
  focus(id: string): void {
    const needed = reachedFrom(this.graph, id);
    const dependents = this.graph.edges.filter(({ to }) => to === id).map(({ from }) => from);
    const focused = subgraph(this.graph, new Set([...needed, ...dependents]));
    const edges = focused.edges.filter(({ from, to }) => needed.has(from) || to === id);
    this.#view = new FoldedView({ ...focused, edges });
    this.#view.uncover(id);
    this.select(id);
    this.#draw();
  }

  showAll(): void {
    this.#view = this.#whole;
    this.#draw();
  }

  /** Opens a folded group, or folds an open one. */
  toggle(group: string): void {
    this.refold((view) => view.toggle(group));
    const box = this.#drawing.boxOf(group);
    if (box && !this.camera.isLegible) this.camera.fitPart(box);
  }

  /** Changes what is folded, and draws the result. */
  refold(change: (view: FoldedView) => void): void {
    change(this.#view);
    this.#draw();
  }

  /** Shows what a folded group needs and what needs it, for as long as no service is selected. */
  point(group: string | undefined): void {
    if (group === this.#pointedAt) return;
    this.#pointedAt = group;
    this.#highlight();
  }

  fit(): void {
    this.camera.fit(this.#drawing.size);
  }

  #draw(): void {
    const { graph, drawn, showsInline } = this.#view;
    const isWhole = this.#view === this.#whole;
    this.#drawing = new Drawing(drawn, this.camera.room);
    this.#pointedAt = undefined;
    part('scene').replaceChildren(this.#drawing.element);
    part('scene').classList.toggle('focused', !isWhole);
    const total = countDeclared(this.graph);
    part('count').textContent =
      `${isWhole ? '' : `${countDeclared(graph)} of `}${total} ${total === 1 ? 'service' : 'services'}`;
    part('show-all').hidden = isWhole;
    (part('show-inline') as HTMLInputElement).checked = showsInline;
    this.#list();
    this.#highlight();
    this.fit();
  }

  /** The list has the matches of a search, or else every service. It has inline services only while they are drawn. */
  #list(): void {
    for (const { id, owner } of this.graph.services) {
      const isListed = this.#matches?.has(id) ?? (owner === undefined || this.#view.showsInline);
      this.#links.get(id)?.parentElement?.toggleAttribute('hidden', !isListed);
    }
  }

  #highlight(): void {
    const [selected = this.#pointedAt] = this.#view.boxesOf(
      new Set(this.#selected === undefined ? [] : [this.#selected]),
    );
    this.#drawing.highlight(selected, this.#matches && this.#view.boxesOf(this.#matches));
  }
}

function countDeclared({ services }: ServiceGraph): number {
  return services.filter(({ owner }) => owner === undefined).length;
}
