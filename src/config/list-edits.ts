// The edits that change some items of a list: `$append`, with or without a position, and `$remove: [ … ]`.
import { isDeepStrictEqual } from 'node:util';
import type { ModuleOutline } from '../data/modules.js';
import { enclosingNamespaces, qualify } from '../data/namespaces.js';
import type { Advice } from '../errors/advice.js';
import { reportPrivate } from '../errors/private-service.js';
import type { Report } from '../errors/report.js';
import { suggestSpelling } from '../errors/suggest.js';
import { editOf, isListEdit } from './edits.js';
import { child, entriesOf, itemsOf, placeOf, textOf, type Tree } from './tree.js';
import { walkTree } from './walk-tree.js';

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

/** An edit names its items by references, so it cannot name a private service of another module. */
export function checkNamedItems(edit: Tree, path: string, report: Report): void {
  const named = child(edit, '$remove') ?? child(edit, 'before') ?? child(edit, 'after');
  if (!named) return;
  walkTree(named, (tree) => {
    const hidden = privateOf(tree);
    if (hidden) reportPrivate(hidden.id, hidden.module, placeOf(tree.at, path), report);
  });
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
  const indexes = items.flatMap((item, index) => (names(wanted, item) ? index : []));
  if (indexes.length > 0) return indexes;

  const namesake = items.find((item) => referenceIn(item) && textOf(item) === textOf(wanted));
  const otherwise = namesake
    ? `The same name in the list means another service, "${String(meaningsOf(namesake)?.[0])}". Write that full id.`
    : 'Write the item as the list has it, and import the file that adds it before this one.';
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
function names(wanted: Tree, item: Tree): boolean {
  const name = wanted.kind === 'scalar' ? child(item, 'name') : undefined;
  return isSame(wanted, name ?? item);
}

/** Two references are the same if they mean one service, however each file writes its id. */
function isSame(a: Tree, b: Tree): boolean {
  if (a.kind === 'scalar' && b.kind === 'scalar') {
    const [ours, theirs] = [meaningsOf(a), meaningsOf(b)];
    return ours && theirs ? ours.some((one) => theirs.includes(one)) : isDeepStrictEqual(a.value, b.value);
  }
  const [ours, theirs] = [childrenOf(a), childrenOf(b)];
  if (a.kind !== b.kind || ours.size !== theirs.size) return false;
  return [...ours].every(([key, item]) => theirs.has(key) && isSame(item, theirs.get(key) as Tree));
}

function childrenOf(tree: Tree): ReadonlyMap<string | number, Tree> {
  return tree.kind === 'list' ? new Map(tree.items.entries()) : entriesOf(tree);
}

/**
 * A reference, written with its full id. If its service is not declared, perhaps because a layer has removed it, the
 * reference may mean any id that it would be looked up as. Other values give `undefined`.
 */
function meaningsOf(tree: Tree): string[] | undefined {
  const reference = referenceIn(tree);
  if (!reference) return undefined;
  const { mark, name, member } = reference;
  const { namespace, services } = tree.at.origin;
  const id = services && (services.modules.find(name, namespace, services.has)[0] ?? privateOf(tree)?.id);
  const ids = id === undefined ? enclosingNamespaces(namespace).map((one) => qualify(one, name)) : [id];
  return ids.map((one) => mark + one + member);
}

/** The private service of another module that a reference names, if it names no visible one. */
function privateOf(tree: Tree): { id: string; module: ModuleOutline } | undefined {
  const name = referenceIn(tree)?.name;
  const { namespace, services } = tree.at.origin;
  if (name === undefined || !services) return undefined;
  const { modules, has } = services;
  if (modules.find(name, namespace, has).length > 0) return undefined;
  const module = has(name) && modules.hiding(name, namespace);
  return module ? { id: name, module } : modules.privateImport(name, namespace, has);
}

function referenceIn(tree: Tree): { mark: string; name: string; member: string } | undefined {
  const [, mark = '', name, member = ''] = /^(@\??)([^@#][^#]*)(.*)$/.exec(textOf(tree) ?? '') ?? [];
  return tree.at.origin.isData || name === undefined ? undefined : { mark, name: name.normalize(), member };
}
