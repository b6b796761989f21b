import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel } from '@dagrejs/dagre';
import { components } from '../../../data/graph.js';
import { type GraphEdge, neededIds } from '../service-graph.js';

export interface Point {
  x: number;
  y: number;
}

export interface Dimensions {
  width: number;
  height: number;
}

/** A service, a folded group, or the frame of an open group. `x` and `y` are its centre. */
export interface PlacedBox extends Point, Dimensions {
  id: string;
  isFrame?: boolean;
}

/** A level part of an edge's way that is free of boxes. `x` is its middle. */
export interface Lane extends Point {
  width: number;
}

export interface Layout extends Dimensions {
  boxes: PlacedBox[];
  /** The lanes in which an edge crosses the layers between its ends. A packed layout has none. */
  lanesOf?: (edge: GraphEdge) => Lane[];
}

const ROW_GAP = 14;
const COLUMN_GAP = 16;
const LAYER_GAP = 64;
const WIDEST_BOX = 420;
/** Labels cannot be read below this zoom. */
const LEGIBLE_ZOOM = 0.45;
/** Dagre adds nodes for each layer that an edge crosses, and takes seconds beyond this many. */
const MOST_LAYOUT_WORK = 8000;

export function zoomToFit(drawing: Dimensions, room: Dimensions): number {
  return Math.min(room.width / drawing.width, room.height / drawing.height);
}

/**
 * Places each service to the left of those that it needs. A wide graph would be one very tall strip,
 * so its layers are then packed into several columns each, which keeps their order and gives up routing edges.
 */
export function layOut(boxes: readonly PlacedBox[], edges: readonly GraphEdge[], room: Dimensions): Layout {
  const heights = heightsOf(boxes, edges);
  const heightOf = (id: string): number => heights.get(id) ?? 0;
  const work = edges.reduce((sum, { from, to }) => sum + Math.abs(heightOf(from) - heightOf(to)), 0);
  if (boxes.length === 0 || work + boxes.length * 4 > MOST_LAYOUT_WORK) {
    const layered = boxes.map((box) => ({ ...box, x: -heightOf(box.id) }));
    return pack(layered, room);
  }
  const routed = route(boxes, edges);
  const zoom = zoomToFit(routed, room);
  if (zoom >= LEGIBLE_ZOOM) return routed;
  const packed = boxes.some(({ isFrame }) => isFrame) ? wrap(routed.boxes, room) : pack(routed.boxes, room);
  return zoomToFit(packed, room) > zoom * 1.5 ? packed : routed;
}

/** The length of the longest chain below each service. */
function heightsOf(services: readonly PlacedBox[], edges: readonly GraphEdge[]): Map<string, number> {
  const needs = neededIds({ services, edges });
  const ids = services.map(({ id }) => id);
  const heights = new Map<string, number>();
  for (const id of components(ids, needs).flat()) {
    const height = needs(id).reduce((most, other) => Math.max(most, (heights.get(other) ?? -1) + 1), 0);
    heights.set(id, height);
  }
  return heights;
}

function route(boxes: readonly PlacedBox[], edges: readonly GraphEdge[]): Layout {
  // Dagre keeps its nodes in plain objects, where an id such as "constructor" would be found already.
  const keyOf = (id: string): string => `:${id}`;
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>({ multigraph: true });
  graph.setGraph({ rankdir: 'LR', nodesep: ROW_GAP, edgesep: 10, ranksep: LAYER_GAP });
  for (const { id, width, height } of boxes) graph.setNode(keyOf(id), { width, height });
  for (const { from, to, kind } of edges) if (from !== to) graph.setEdge(keyOf(from), keyOf(to), {}, kind);
  layout(graph);
  const placed = boxes.map((box) => {
    const { x = 0, y = 0 } = graph.node(keyOf(box.id));
    return { ...box, x, y };
  });
  const layerWidths = new Map<number, number>();
  for (const { x, width } of placed) layerWidths.set(x, Math.max(width, layerWidths.get(x) ?? 0));
  const { width = 0, height = 0 } = graph.graph();
  return {
    width,
    height,
    // With each box as wide as its layer, edges bend only in the gaps, where they can hit nothing.
    boxes: placed.map((box) => widen(box, layerWidths.get(box.x) ?? box.width)),
    lanesOf: ({ from, to, kind }) =>
      (graph.edge(keyOf(from), keyOf(to), kind).points ?? []).slice(1, -1).flatMap((point) => {
        const layerWidth = layerWidths.get(point.x);
        return layerWidth === undefined ? [] : { ...point, width: layerWidth };
      }),
  };
}

/** A frame keeps its size, and so does a box that a frame in its layer would make far too wide. */
function widen(box: PlacedBox, width: number): PlacedBox {
  return box.isFrame || width > WIDEST_BOX ? box : { ...box, width };
}

/** Boxes with one `x` are a layer. It tries ever more rows, and keeps the packing that fills the room best. */
function pack(boxes: readonly PlacedBox[], room: Dimensions): Layout {
  const layers = new Map<number, PlacedBox[]>();
  for (const box of boxes.toSorted((a, b) => a.x - b.x || a.y - b.y)) {
    const layer = layers.get(box.x) ?? [];
    layers.set(box.x, layer);
    layer.push(box);
  }
  let best = packInRows(layers.values(), 1);
  for (let rows = 2; rows <= boxes.length; rows = Math.ceil(rows * 1.1)) {
    const packing = packInRows(layers.values(), rows);
    if (zoomToFit(packing, room) > zoomToFit(best, room)) best = packing;
  }
  return best;
}

/** Frames are too large to stand in one row of layers, so they are set in rows like words, still in order. */
function wrap(boxes: readonly PlacedBox[], room: Dimensions): Layout {
  const area = boxes.reduce((sum, { width, height }) => sum + (width + LAYER_GAP) * (height + LAYER_GAP), 0);
  const mostWidth = 1.2 * Math.sqrt((area * room.width) / room.height);
  const size = { width: 0, height: 0 };
  let [left, top] = [0, 0];
  const placed = boxes
    .toSorted((a, b) => a.x - b.x || a.y - b.y)
    .map((box) => {
      if (left > 0 && left + box.width > mostWidth) [left, top] = [0, size.height + LAYER_GAP / 2];
      const x = left + box.width / 2;
      size.width = Math.max(size.width, left + box.width);
      size.height = Math.max(size.height, top + box.height);
      left += box.width + LAYER_GAP / 2;
      return { ...box, x, y: top + box.height / 2 };
    });
  return { ...size, boxes: placed };
}

function packInRows(layers: Iterable<readonly PlacedBox[]>, mostRows: number): Layout {
  const boxes: PlacedBox[] = [];
  let left = 0;
  let tallest = 0;
  for (const layer of layers) {
    const columns = Math.ceil(layer.length / mostRows);
    const width = layer.reduce((widest, box) => Math.max(widest, box.width), 0);
    const bottoms = Array.from({ length: columns }, () => 0);
    const placed = layer.map((box, index) => {
      const column = index % columns;
      const top = bottoms[column] ?? 0;
      bottoms[column] = top + box.height + ROW_GAP;
      return {
        ...widen(box, width),
        x: left + column * (width + COLUMN_GAP) + width / 2,
        y: top + box.height / 2,
      };
    });
    const height = Math.max(...bottoms) - ROW_GAP;
    for (const box of placed) boxes.push({ ...box, y: box.y - height / 2 });
    tallest = Math.max(tallest, height);
    left += columns * (width + COLUMN_GAP) - COLUMN_GAP + LAYER_GAP;
  }
  for (const box of boxes) box.y += tallest / 2;
  return { boxes, width: Math.max(0, left - LAYER_GAP), height: tallest };
}
