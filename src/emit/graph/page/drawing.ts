import {
  captionOf,
  colourNameOf,
  type GraphEdge,
  type GraphService,
  type ServiceGraph,
} from '../service-graph.js';
import { paint, svg } from './elements.js';
import { type ServiceBox, type Lane, layOut, type Dimensions } from './layout.js';

const BOX_HEIGHT = 42;
const BOX_PADDING = 12;
const LONGEST_LABEL = 36;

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
  const widths = [textWidth(shorten(service.id), '600 14px'), textWidth(shorten(captionOf(service)), '11px')];
  return { width: Math.ceil(Math.max(48, ...widths)) + 2 * BOX_PADDING, height: BOX_HEIGHT };
}

function drawBox({ service, x, y, width, height }: ServiceBox): SVGElement {
  const group = svg('g', { class: 'service', 'data-id': service.id, transform: `translate(${x} ${y})` }, [
    svg('title', {}, [service.description ?? service.id]),
    svg('rect', { x: -width / 2, y: -height / 2, width, height, rx: 7 }),
    svg('text', { y: -2 }, [shorten(service.id)]),
    svg('text', { y: 13, class: 'caption' }, [shorten(captionOf(service))]),
  ]);
  group.classList.toggle('conditional', service.when !== undefined);
  return paint(group, colourNameOf(service));
}

/** From the side of one box, along the lanes, to the facing side of the other. */
function curve(from: ServiceBox, to: ServiceBox, lanes: readonly Lane[]): string {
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

function loop({ x, y, width }: ServiceBox): string {
  return `M${x + width / 2} ${y - 10}c36 -16 36 36 0 20`;
}

/** A graph as SVG. */
export class Drawing {
  readonly element: SVGElement;
  readonly size: Dimensions;
  readonly #boxes: Map<string, ServiceBox & { element: SVGElement }>;
  readonly #arrows: (GraphEdge & { element: SVGElement })[];

  constructor(
    readonly graph: ServiceGraph,
    room: Dimensions,
  ) {
    const { boxes, lanesOf, ...size } = layOut(graph, sizeOf, room);
    this.size = size;
    this.#boxes = new Map(boxes.map((box) => [box.service.id, { ...box, element: drawBox(box) }]));
    this.#arrows = graph.edges.flatMap((edge) => {
      const [from, to] = [this.boxOf(edge.from), this.boxOf(edge.to)];
      if (!from || !to) return [];
      const d = from === to ? loop(from) : curve(from, to, lanesOf?.(edge) ?? []);
      const title = svg('title', {}, [`${edge.from} → ${edge.to} (${edge.kind})`]);
      return { ...edge, element: svg('path', { class: `edge ${edge.kind}`, d }, [title]) };
    });
    const elements = [...this.#arrows, ...this.#boxes.values()].map(({ element }) => element);
    this.element = svg('g', { class: lanesOf ? 'routed' : 'packed' }, elements);
  }

  boxOf(id: string): ServiceBox | undefined {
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
    for (const [id, { element }] of this.#boxes) {
      element.classList.toggle('selected', id === selected);
      element.classList.toggle('dimmed', lit !== undefined && !lit.has(id));
    }
  }
}
