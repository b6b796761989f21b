import {
  captionOf,
  colourNameOf,
  type GraphEdge,
  type GraphGroup,
  type GraphService,
  labelOf,
  type ServiceGraph,
} from '../service-graph.js';
import { paint, svg } from './elements.js';
import type { PlacedBox, Lane, Dimensions } from './layout.js';
import { FRAME_HEADING, layOutNested } from './nested-layout.js';

const BOX_HEIGHT = 42;
const BOX_PADDING = 12;
const LONGEST_LABEL = 36;
/** With more edges than this, those that leave a frame are faint until one of their ends is selected. */
const MOST_PLAIN_EDGES = 30;

const ruler = document.createElement('canvas').getContext('2d');

/** Keeps both ends, since long ids tend to share their start. */
function shorten(text: string): string {
  const characters = Array.from(text);
  if (characters.length <= LONGEST_LABEL) return text;
  return `${characters.slice(0, LONGEST_LABEL / 2).join('')}…${characters.slice(1 - LONGEST_LABEL / 2).join('')}`;
}

function textWidth(text: string, font: string): number {
  if (!ruler) return text.length * 9;
  ruler.font = `${font} system-ui, sans-serif`;
  return ruler.measureText(text).width;
}

function sizeOf(service: GraphService): Dimensions {
  const widths = [
    textWidth(shorten(labelOf(service)), '600 14px'),
    textWidth(shorten(captionOf(service)), '11px'),
  ];
  return { width: Math.ceil(Math.max(48, ...widths)) + 2 * BOX_PADDING, height: BOX_HEIGHT };
}

function drawBox(service: GraphService, { x, y, width, height }: PlacedBox): SVGElement {
  const group = svg('g', { class: 'service', 'data-id': service.id, transform: `translate(${x} ${y})` }, [
    svg('title', {}, [service.kind === 'group' ? 'Click to open' : (service.description ?? service.id)]),
    svg('rect', { x: -width / 2, y: -height / 2, width, height, rx: 7 }),
    svg('text', { y: -2 }, [shorten(labelOf(service))]),
    svg('text', { y: 13, class: 'caption' }, [shorten(captionOf(service))]),
  ]);
  group.classList.toggle('conditional', service.when !== undefined);
  group.classList.toggle('private', service.isPrivate === true);
  group.classList.toggle('folded', service.kind === 'group');
  return paint(group, colourNameOf(service));
}

/** The frame of an open group. A click on its heading folds it. */
function drawFrame({ id, name }: GraphGroup, { x, y, width, height }: PlacedBox): SVGElement {
  const heading = svg('g', { class: 'heading', 'data-id': id }, [
    svg('title', {}, ['Click to fold']),
    svg('rect', { width, height: FRAME_HEADING }),
    svg('text', { x: BOX_PADDING, y: 20 }, [`− ${shorten(name)}`]),
  ]);
  const transform = `translate(${x - width / 2} ${y - height / 2})`;
  return svg('g', { class: 'frame', transform }, [svg('rect', { width, height, rx: 10 }), heading]);
}

/** From the side of one box, along the lanes, to the facing side of the other. */
function curve(from: PlacedBox, to: PlacedBox, lanes: readonly Lane[]): string {
  const half = to.x < from.x ? -0.5 : 0.5;
  let last = { x: from.x + half * from.width, y: from.y };
  let path = `M${last.x} ${last.y}`;
  for (const next of [...lanes, to]) {
    const entry = next.x - half * next.width;
    const middle = (last.x + entry) / 2;
    path += `C${middle} ${last.y} ${middle} ${next.y} ${entry} ${next.y}`;
    last = { x: next.x + half * next.width, y: next.y };
    if (next !== to) path += `H${last.x}`;
  }
  return path;
}

function loop({ x, y, width }: PlacedBox): string {
  return `M${x + width / 2} ${y - 10}c36 -16 36 36 0 20`;
}

/** A graph as SVG. */
export class Drawing {
  readonly element: SVGElement;
  readonly size: Dimensions;
  readonly #boxes: ReadonlyMap<string, PlacedBox>;
  readonly #elements = new Map<string, SVGElement>();
  readonly #arrows: (GraphEdge & { element: SVGElement })[];

  constructor(
    readonly graph: ServiceGraph,
    room: Dimensions,
  ) {
    const { boxes, lanesOf, ...size } = layOutNested(graph, sizeOf, room);
    this.size = size;
    this.#boxes = boxes;
    for (const service of graph.services)
      this.#elements.set(service.id, drawBox(service, boxes.get(service.id) as PlacedBox));
    const frames = (graph.groups ?? []).map((group) => drawFrame(group, boxes.get(group.id) as PlacedBox));
    const groupOf = new Map(graph.services.map(({ id, group }) => [id, group]));
    const labels = new Map(graph.services.map((service) => [service.id, labelOf(service)]));
    const isCrowded = graph.edges.length > MOST_PLAIN_EDGES;
    this.#arrows = graph.edges.flatMap((edge) => {
      const [from, to] = [this.boxOf(edge.from), this.boxOf(edge.to)];
      if (!from || !to) return [];
      const lanes = lanesOf(edge);
      const d = from === to ? loop(from) : curve(from, to, lanes ?? []);
      const look =
        !lanes || (isCrowded && groupOf.get(edge.from) !== groupOf.get(edge.to)) ? 'faint' : 'routed';
      const title = svg('title', {}, [
        `${labels.get(edge.from) ?? ''} → ${labels.get(edge.to) ?? ''} (${edge.kind})`,
      ]);
      return { ...edge, element: svg('path', { class: `edge ${edge.kind} ${look}`, d }, [title]) };
    });
    this.element = svg('g', {}, [
      ...frames,
      ...this.#arrows.map(({ element }) => element),
      ...this.#elements.values(),
    ]);
  }

  boxOf(id: string): PlacedBox | undefined {
    return this.#boxes.get(id);
  }

  /** Picks out the selected service and its neighbours, or with none selected, the matches of a search. */
  highlight(selected: string | undefined, matches: ReadonlySet<string> | undefined): void {
    const neighbours = new Set([selected]);
    for (const { from, to, element } of this.#arrows) {
      const touches = from === selected || to === selected;
      if (touches) neighbours.add(from).add(to);
      element.classList.toggle('needs', from === selected);
      element.classList.toggle('needed-by', to === selected);
      element.classList.toggle('dimmed', !touches && (selected ?? matches) !== undefined);
    }
    const lit = selected === undefined ? matches : neighbours;
    for (const [id, element] of this.#elements) {
      element.classList.toggle('selected', id === selected);
      element.classList.toggle('dimmed', lit !== undefined && !lit.has(id));
    }
  }
}
