import { addToGroup } from '../../../data/add-to-group.js';
import { type GraphEdge, type GraphService, groupsAround, type ServiceGraph } from '../service-graph.js';
import { type PlacedBox, type Dimensions, type Lane, type Layout, layOut, type Point } from './layout.js';

const FRAME_PADDING = 14;
export const FRAME_HEADING = 30;
const NARROWEST_FRAME = 200;

export interface NestedLayout extends Dimensions {
  /** Every box and frame by its id, each frame before what it holds. */
  boxes: Map<string, PlacedBox>;
  /** An edge in a packed part of the drawing has no lanes. */
  lanesOf: (edge: GraphEdge) => Lane[] | undefined;
}

/** Lays out each open group by itself, and then as one large box among its neighbours. So a group stays together. */
export function layOutNested(
  graph: ServiceGraph,
  sizeOf: (service: GraphService) => Dimensions,
  room: Dimensions,
): NestedLayout {
  const { services, groups = [] } = graph;
  const around = groupsAround(groups);
  const paths = new Map(services.map((service) => [service.id, [...around(service), service.id]]));
  /** The innermost group that holds both ends, and the edge between the two of its members that hold one each. */
  const lift = ({ from, to, kind }: GraphEdge): [group: string | undefined, edge: GraphEdge] => {
    const [start = [], end = []] = [paths.get(from), paths.get(to)];
    const depth = from === to ? start.length - 1 : start.findIndex((id, index) => id !== end[index]);
    return [start[depth - 1], { from: start[depth] ?? from, to: end[depth] ?? to, kind }];
  };
  const edges = new Map<string | undefined, GraphEdge[]>();
  for (const edge of graph.edges) addToGroup(edges, ...lift(edge));
  const members = new Map<string | undefined, PlacedBox[]>();
  for (const service of services)
    addToGroup(members, service.group, { id: service.id, ...sizeOf(service), x: 0, y: 0 });

  const layouts = new Map<string | undefined, Layout>();
  const layOutGroup = (group: string | undefined): Layout => {
    const distinct = new Map(edges.get(group)?.map((edge) => [JSON.stringify(edge), edge]));
    const layout = layOut(members.get(group) ?? [], [...distinct.values()], room);
    layouts.set(group, layout);
    return layout;
  };
  // In reverse, each group comes after the groups inside it.
  for (const { id, group } of groups.toReversed()) {
    const inner = layOutGroup(id);
    const width = Math.max(NARROWEST_FRAME, inner.width + 2 * FRAME_PADDING);
    const height = inner.height + FRAME_HEADING + FRAME_PADDING;
    addToGroup(members, group, { id, isFrame: true, width, height, x: 0, y: 0 });
  }
  const { width, height } = layOutGroup(undefined);

  const boxes = new Map<string, PlacedBox>();
  const origins = new Map<string | undefined, Point>();
  const place = (group: string | undefined, origin: Point): void => {
    origins.set(group, origin);
    for (const box of layouts.get(group)?.boxes ?? []) {
      const placed = moved(box, origin);
      boxes.set(box.id, placed);
      const inner = box.isFrame ? layouts.get(box.id) : undefined;
      if (inner)
        place(box.id, { x: placed.x - inner.width / 2, y: placed.y - box.height / 2 + FRAME_HEADING });
    }
  };
  place(undefined, { x: 0, y: 0 });

  const lanesOf = (edge: GraphEdge): Lane[] | undefined => {
    const [group, lifted] = lift(edge);
    const lanes = layouts.get(group)?.lanesOf;
    if (!lanes) return undefined;
    return edge.from === edge.to ? [] : lanes(lifted).map((lane) => moved(lane, origins.get(group)));
  };
  return { width, height, boxes, lanesOf };
}

function moved<Placed extends Point>(placed: Placed, by: Point = { x: 0, y: 0 }): Placed {
  return { ...placed, x: placed.x + by.x, y: placed.y + by.y };
}
