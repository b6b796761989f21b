import { type GraphService, reachedFrom, type ServiceGraph, subgraph } from '../service-graph.js';
import { Camera } from './camera.js';
import { detailsOf } from './details.js';
import { Drawing } from './drawing.js';
import { html, part, serviceLink } from './elements.js';

function searchTextOf({ id, target, scope, description, tags }: GraphService): string {
  return [id, target, scope, description, ...tags].join('\n').toLowerCase();
}

/** What the page shows: the part of the graph that is drawn, the search and the selected service. */
export class Explorer {
  readonly camera = new Camera(part('canvas'), part('scene'));
  readonly #links: Map<string, HTMLElement>;
  readonly #whole: Drawing;
  #drawing: Drawing;
  #selected: string | undefined;
  #matches: Set<string> | undefined;

  constructor(private readonly graph: ServiceGraph) {
    const sorted = graph.services.toSorted((a, b) => a.id.localeCompare(b.id, 'en', { numeric: true }));
    this.#links = new Map(sorted.map((service) => [service.id, serviceLink(service, (id) => this.goTo(id))]));
    for (const link of this.#links.values()) part('services').append(html('li', {}, [link]));
    this.#whole = this.#drawing = new Drawing(graph, this.camera.room);
    this.showAll();
  }

  /** Finds the services that have every word in their id, target, scope, description or tags. */
  search(query: string): void {
    const words = query.toLowerCase().split(/\s+/).filter(Boolean);
    const found = this.graph.services.filter((service) =>
      words.every((word) => searchTextOf(service).includes(word)),
    );
    const ids = new Set(found.map(({ id }) => id));
    for (const [id, link] of this.#links) link.parentElement?.toggleAttribute('hidden', !ids.has(id));
    part('no-match').hidden = ids.size > 0 || words.length === 0;
    this.#matches = words.length > 0 ? ids : undefined;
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
    const box = this.#drawing.boxOf(id);
    if (box) {
      this.select(id);
      this.camera.reveal(box);
    } else {
      this.focus(id);
    }
  }

  /** Draws only a service, all that it needs, and its direct dependents. */
  focus(id: string): void {
    const needed = reachedFrom(this.graph, id);
    const dependents = this.graph.edges.filter(({ to }) => to === id).map(({ from }) => from);
    const { services, edges } = subgraph(this.graph, new Set([...needed, ...dependents]));
    const ownEdges = edges.filter(({ from, to }) => needed.has(from) || to === id);
    this.select(id);
    this.#show(new Drawing({ services, edges: ownEdges }, this.camera.room));
  }

  showAll(): void {
    this.#show(this.#whole);
  }

  fit(): void {
    this.camera.fit(this.#drawing.size);
  }

  #show(drawing: Drawing): void {
    this.#drawing = drawing;
    part('scene').replaceChildren(drawing.element);
    const total = this.graph.services.length;
    const shown = drawing === this.#whole ? '' : `${drawing.graph.services.length} of `;
    part('count').textContent = `${shown}${total} ${total === 1 ? 'service' : 'services'}`;
    part('show-all').hidden = drawing === this.#whole;
    this.#highlight();
    this.fit();
  }

  #highlight(): void {
    this.#drawing.highlight(this.#selected, this.#matches);
    part('scene').classList.toggle('focused', this.#drawing !== this.#whole);
  }
}
