import { isPlainObject } from './plain-data.js';

// A path is text such as `db.hosts[0].name`. Whatever reads or sets a value by one follows it with this file.

/** What `node` holds under exactly `key`. The result is boxed, since `undefined` is a value. */
export type ChildOf<Node> = (node: Node, key: string) => { child: Node } | undefined;

/** How far a path got. */
export interface PathProgress<Node> {
  node: Node;
  /** The keys that lead to `node`. Each may be several parts of the path. */
  keys: readonly string[];
  /** The parts that name nothing in `node`. */
  rest: readonly string[];
}

/** Why a path cannot be set. `problem` finishes a sentence about it. */
export interface PathProblem {
  problem: string;
  hint: string;
}

const MOST_PARTS = 200;
const BRACKETS = /\[(\d+)\]/g;
const INDEX = /^(0|[1-9]\d*)$/;

/** `a.b[0]` and `a.b.0` have the same parts. */
export function splitPath(path: string): string[] {
  return path.replace(BRACKETS, '.$1').split('.');
}

export function isIndex(key: string): boolean {
  return INDEX.test(key);
}

/** True for a key that stands for several, one inside the other. */
export function isPath(key: string): boolean {
  return /^[^.]+(\.[^.]+){1,20}$/.test(key.replace(BRACKETS, '.$1'));
}

/** The {@link ChildOf} plain data, which is also how the lists and mappings of other trees are read. */
export function childIn<Node>(
  children: readonly Node[] | Readonly<Record<string, Node>> | undefined,
  key: string,
): { child: Node } | undefined;
export function childIn(children: unknown, key: string): { child: unknown } | undefined;
export function childIn(children: unknown, key: string): { child: unknown } | undefined {
  const has = Array.isArray(children)
    ? isIndex(key) && Number(key) < children.length
    : isPlainObject(children) && Object.hasOwn(children, key);
  return has ? { child: (children as Record<string, unknown>)[key] } : undefined;
}

/** Follows `parts` as far as they go. A key may hold dots, and where two routes go as far, shorter keys win. */
export function followPath<Node>(
  node: Node,
  parts: readonly string[],
  childOf: ChildOf<Node>,
): PathProgress<Node> {
  let best: PathProgress<Node> = { node, keys: [], rest: parts };
  if (parts.length > MOST_PARTS) return best;
  for (let count = 1; count <= parts.length && best.rest.length > 0; count++) {
    const key = parts.slice(0, count).join('.');
    const found = childOf(node, key);
    const route = found && followPath(found.child, parts.slice(count), childOf);
    if (route && route.rest.length < best.rest.length) best = { ...route, keys: [key, ...route.keys] };
  }
  return best;
}

/**
 * What a path stops at. `opaque` is what may turn out to be a list, but has no items yet, such as a `${…}`.
 * `other` is a mapping, or a value that a mapping simply replaces.
 */
export type End = { kind: 'list'; length: number } | { kind: 'opaque' | 'other' };

/** The keys at which `path` sets a value: those that exist, then new ones. A list is never replaced on the way. */
export function keysToSet<Node>(
  root: Node,
  path: string,
  childOf: ChildOf<Node>,
  endOf: (node: Node) => End,
): string[] | PathProblem {
  const { node, keys, rest } = followPath(root, splitPath(path), childOf);
  const [next] = rest;
  if (next === undefined) return [...keys];
  const end = endOf(node);
  const reached = keys.join('.');
  if (end.kind === 'list') {
    const items = `${end.length} ${end.length === 1 ? 'item' : 'items'}`;
    return isIndex(next)
      ? {
          problem: `is past the end of "${reached}", which has ${items}`,
          hint: 'Indexes count from 0. To add an item, set the whole list.',
        }
      : {
          problem: `names a key of "${reached}", which is a list`,
          hint: `Name an item by its index, as in ${reached}[0].`,
        };
  }
  if (end.kind === 'opaque' && isIndex(next)) {
    return { problem: `names an item of "${reached}", which is not written out`, hint: 'Set all of it.' };
  }
  const written = path.replace(BRACKETS, '.[$1]').split('.').slice(-rest.length);
  if (written.some((part) => /^\[\d+\]$/.test(part))) {
    return {
      problem: 'names an item of a list that does not exist',
      hint: 'Check the path, or set the whole list.',
    };
  }
  return [...keys, ...rest];
}

/** The order in which paths that are given together are set: a whole before its parts. */
export function byDepth(a: string, b: string): number {
  return splitPath(a).length - splitPath(b).length;
}

/** `{ 0: … }` over a list replaces it, as any mapping does, though it looks like a patch of an item. */
export function indexedMappingWarning(keys: readonly string[], path: string): PathProblem | undefined {
  if (keys.length === 0 || !keys.every(isIndex)) return undefined;
  const example = `${path.replace(/^params\./, '')}[${keys[0] ?? ''}]`;
  const patch = path.startsWith('services.')
    ? 'Write the whole list'
    : `To change one item, set "${example}"`;
  return {
    problem: 'This mapping replaces a whole list, and its keys are not read as indexes',
    hint: `${patch}. If a mapping is meant, wrap it in { $replace: … } in a config.`,
  };
}
