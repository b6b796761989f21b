export type Successors<Node> = (node: Node) => readonly Node[];

interface Visit<Node> {
  node: Node;
  successors: readonly Node[];
  next: number;
  index: number;
  lowest: number;
  open: boolean;
}

/**
 * The strongly connected components that `roots` reach, each after the ones that it points to.
 * This is Tarjan's algorithm on an explicit stack, so that a long chain cannot overflow the call stack.
 */
export function components<Node>(roots: Iterable<Node>, successorsOf: Successors<Node>): Node[][] {
  const found: Node[][] = [];
  const visits = new Map<Node, Visit<Node>>();
  const path: Visit<Node>[] = [];
  const unassigned: Visit<Node>[] = [];

  const enter = (node: Node): void => {
    const index = visits.size;
    const visit = { node, successors: successorsOf(node), next: 0, index, lowest: index, open: true };
    visits.set(node, visit);
    path.push(visit);
    unassigned.push(visit);
  };

  for (const root of roots) {
    if (!visits.has(root)) enter(root);
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      if (visit.next < visit.successors.length) {
        const successor = visit.successors[visit.next++] as Node;
        const seen = visits.get(successor);
        if (!seen) enter(successor);
        else if (seen.open) visit.lowest = Math.min(visit.lowest, seen.index);
        continue;
      }
      path.pop();
      const parent = path.at(-1);
      if (parent) parent.lowest = Math.min(parent.lowest, visit.lowest);
      if (visit.lowest !== visit.index) continue;
      const members = unassigned.splice(unassigned.lastIndexOf(visit));
      for (const member of members) member.open = false;
      found.push(members.map((member) => member.node));
    }
  }
  return found;
}

/** A shortest path from `start` to a node that `isEnd` accepts, with both ends. It may be `[start]`. */
export function shortestPath<Node>(
  start: Node,
  isEnd: (node: Node) => boolean,
  successorsOf: Successors<Node>,
): Node[] | undefined {
  const cameFrom = new Map<Node, Node | undefined>([[start, undefined]]);
  for (const node of cameFrom.keys()) {
    if (isEnd(node)) {
      const path: Node[] = [];
      for (let step: Node | undefined = node; step !== undefined; step = cameFrom.get(step)) path.push(step);
      return path.reverse();
    }
    for (const successor of successorsOf(node)) if (!cameFrom.has(successor)) cameFrom.set(successor, node);
  }
  return undefined;
}
