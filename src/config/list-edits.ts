// The edits that change some items of a list: `$append`, with or without a position, and `$remove: [ … ]`.
import { isDeepStrictEqual } from 'node:util';
import type { Advice } from '../errors/advice.js';
import { enclosingNamespaces, qualify } from '../data/namespaces.js';
import { suggestSpelling } from '../errors/suggest.js';
import { editOf, isListEdit } from './edits.js';
import { child, entriesOf, itemsOf, textOf, type Tree } from './tree.js';

/** Reports an edit that cannot be made, at the item that it names. */
export type RefuseEdit = (item: Tree, message: string, hint: Advice) => void;

/** The items of a list after `edit`. For an `$append`, `added` holds the new items. */
export function editItems(
  items: readonly Tree[],
  edit: Tree,
  added: readonly Tree[],
  refuse: RefuseEdit,
): readonly Tree[] {
  if (editOf(edit)?.name === '$remove') {
    const removed = itemsOf(child(edit, '$remove')).flatMap((item) => find(items, item, '$remove', refuse));
    const gone = new Set(removed);
    return items.filter((_, index) => !gone.has(index));
  }
  return items.toSpliced(insertionIndex(items, edit, refuse), 0, ...added);
}

/** For each of the positional arguments `written`, the earlier list that it edits, if it edits one. */
export function editedArguments(earlier: readonly Tree[], written: readonly Tree[]): (Tree | undefined)[] {
  return written.map((item, index) =>
    isListEdit(item) && earlier[index]?.kind === 'list' ? earlier[index] : undefined,
  );
}

function insertionIndex(items: readonly Tree[], edit: Tree, refuse: RefuseEdit): number {
  if (child(edit, 'at')) return 0;
  const side = child(edit, 'before') ? 'before' : 'after';
  const neighbour = child(edit, side);
  if (!neighbour) return items.length;
  const [index, second] = find(items, neighbour, side, refuse);
  if (second !== undefined) {
    const message = `"${side}" names ${describe(neighbour)}, which is in the list more than once`;
    refuse(neighbour, message, 'Name a neighbour that is there only once.');
  }
  if (index === undefined) return items.length;
  return side === 'before' ? index : index + 1;
}

/** The indexes of the items that `wanted` names. If there are none, that is reported. */
function find(items: readonly Tree[], wanted: Tree, key: string, refuse: RefuseEdit): number[] {
  const distances = items.map((item) => Math.min(distance(wanted, item), distanceByName(wanted, item)));
  const nearest = distances.reduce((a, b) => Math.min(a, b), Infinity);
  if (nearest < Infinity) return distances.flatMap((one, index) => (one === nearest ? index : []));

  const otherwise = 'Write the item as the list has it, and import the file that adds it before this one.';
  const references = items.flatMap((item) => meaningsOf(item)?.[0] ?? []);
  const hint = suggestSpelling(textOf(wanted) ?? '', references, otherwise);
  refuse(wanted, `"${key}" names ${describe(wanted)}, which is not in the list`, hint);
  return [];
}

function describe(item: Tree): string {
  const text = textOf(item);
  return text === undefined ? 'an item' : `"${text}"`;
}

/** Text also names a mapping that has it as its `name`, such as the tag `{ name: job, order: 1 }`. */
function distanceByName(wanted: Tree, item: Tree): number {
  const name = wanted.kind === 'scalar' ? child(item, 'name') : undefined;
  return name ? distance(wanted, name) : Infinity;
}

/**
 * Zero for equal values, and `Infinity` for different ones. Two references from different namespaces are equal if
 * they can mean one service, and their distance is how far outwards they must look for it.
 */
function distance(a: Tree, b: Tree): number {
  if (a.kind === 'scalar' && b.kind === 'scalar') {
    const [ours, theirs] = [meaningsOf(a), meaningsOf(b)];
    if (!ours || !theirs) return isDeepStrictEqual(a.value, b.value) ? 0 : Infinity;
    const index = ours.findIndex((meaning) => theirs.includes(meaning));
    return index === -1 ? Infinity : index + theirs.indexOf(ours[index] as string);
  }
  const [ours, theirs] = [childrenOf(a), childrenOf(b)];
  if (a.kind !== b.kind || ours.size !== theirs.size) return Infinity;
  let sum = 0;
  for (const [key, item] of ours) {
    const other = theirs.get(key);
    sum += other ? distance(item, other) : Infinity;
  }
  return sum;
}

function childrenOf(tree: Tree): ReadonlyMap<string | number, Tree> {
  return tree.kind === 'list' ? new Map(tree.items.entries()) : entriesOf(tree);
}

/** What a reference may mean when it is written in full, nearest first. Other values give `undefined`. */
function meaningsOf(tree: Tree): string[] | undefined {
  const { isData, namespace } = tree.at.origin;
  const [, mark = '', name] = /^(@\??)([^@].*)$/.exec(textOf(tree) ?? '') ?? [];
  if (isData || name === undefined) return undefined;
  return enclosingNamespaces(namespace).map((enclosing) => mark + qualify(enclosing, name.normalize()));
}
