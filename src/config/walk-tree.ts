import { directiveOf } from './edits.js';
import type { Tree } from './tree.js';

/** `skip` leaves out the values inside this one, and `stop` ends the walk. */
export type WalkStep = 'skip' | 'stop' | undefined;

/**
 * Visits `tree` and every value inside it, outermost first, and tells whether a visit stopped the walk.
 * `key` is the key that holds the value, if it is in a mapping.
 */
export function walkTree(tree: Tree, visit: (tree: Tree, key?: string) => WalkStep, key?: string): boolean {
  const step = visit(tree, key);
  if (step) return step === 'stop';
  if (tree.kind === 'list') return tree.items.some((item) => walkTree(item, visit));
  if (tree.kind === 'map')
    for (const [name, item] of tree.entries) if (walkTree(item, visit, name)) return true;
  return false;
}

/** Whether `tree`, or any value inside it, passes `test`. */
export function someInTree(tree: Tree, test: (tree: Tree, key?: string) => boolean): boolean {
  return walkTree(tree, (value, key) => (test(value, key) ? 'stop' : undefined));
}

/** A list or mapping with each of its own values changed. If none changes, the result is `tree` itself. */
export function mapChildren(tree: Tree, change: (tree: Tree, key?: string) => Tree): Tree {
  if (tree.kind === 'scalar') return tree;
  if (tree.kind === 'list') {
    const items = tree.items.map((item) => change(item));
    return items.every((item, index) => item === tree.items[index]) ? tree : { ...tree, items };
  }
  let entries: Map<string, Tree> | undefined;
  for (const [key, item] of tree.entries) {
    const changed = change(item, key);
    if (changed !== item) (entries ??= new Map(tree.entries)).set(key, changed);
  }
  return entries ? { ...tree, entries } : tree;
}

/**
 * `tree` with the keys of each outermost `$inline` service changed. It does not look inside a `$literal`, or inside
 * a value that `skips` accepts.
 */
export function mapInlineServices(
  tree: Tree,
  change: (settings: Tree) => Tree,
  skips?: (tree: Tree) => boolean,
): Tree {
  if (tree.kind === 'scalar' || directiveOf(tree)?.name === '$literal' || skips?.(tree)) return tree;
  return mapChildren(tree, (item, key) =>
    key === '$inline' ? change(item) : mapInlineServices(item, change, skips),
  );
}
