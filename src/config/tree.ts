import type { Modules } from '../data/modules.js';
import { setOwn } from '../data/plain-data.js';
import type { Place } from '../errors/diagnostic.js';

/** Where a layer came from. Every value keeps its origin through merging. */
export interface Origin {
  /** The real path. A config object has none. */
  file?: string;
  /** The folder that relative paths start at. */
  dir: string;
  /** What its ids and params start with: its module's name, and the `as` names of the imports that led here. Or `''`. */
  namespace: string;
  /** The offset at which each line starts. */
  lineStarts?: readonly number[];
  /** Its text is data, and is never read for `@` or `${`. */
  isData?: boolean;
  /** Autowiring wrote it, so its references hold full ids that need no look-up. */
  hasFullIds?: true;
  /** Set when the layers are merged, so that a list edit can tell which service a reference means. */
  services?: DeclaredServices;
}

export interface DeclaredServices {
  modules: Modules;
  has: (id: string) => boolean;
}

export interface Span {
  origin: Origin;
  start: number;
  end: number;
  /** It is a key under `defaults`, or under the `bind` there. */
  isDefault?: true;
}

interface Positioned {
  at: Span;
  /** The key that holds it, if it is in a mapping. */
  keyAt?: Span;
}

/** In a config object, `value` may also be a function or class instance. */
export interface ScalarTree extends Positioned {
  kind: 'scalar';
  value: unknown;
}

export interface ListTree extends Positioned {
  kind: 'list';
  items: readonly Tree[];
  /** In a merged list, what became of each `$append` at this place. */
  appends?: readonly Append[];
}

export interface Append {
  /** The items, as they were written under `$append`. */
  written: Tree;
  foundList: boolean;
  /** The plain list of a later layer that dropped the items again. */
  overwrittenBy?: Tree;
}

export interface MapTree extends Positioned {
  kind: 'map';
  entries: ReadonlyMap<string, Tree>;
  /** It is a `$remove` of what `<<` brought, so no earlier layer need set that. */
  removesMerged?: true;
}

/** Parsed config with positions. YAML aliases share subtrees, so a parsed tree is never changed in place. */
export type Tree = ScalarTree | ListTree | MapTree;

const NO_ENTRIES: ReadonlyMap<string, Tree> = new Map();
const NO_ITEMS: readonly Tree[] = [];

export function entriesOf(tree: Tree | undefined): ReadonlyMap<string, Tree> {
  return tree?.kind === 'map' ? tree.entries : NO_ENTRIES;
}

export function itemsOf(tree: Tree | undefined): readonly Tree[] {
  return tree?.kind === 'list' ? tree.items : NO_ITEMS;
}

export function child(tree: Tree | undefined, key: string): Tree | undefined {
  return entriesOf(tree).get(key);
}

export function scalarOf(tree: Tree | undefined): unknown {
  return tree?.kind === 'scalar' ? tree.value : undefined;
}

export function textOf(tree: Tree | undefined): string | undefined {
  const value = scalarOf(tree);
  return typeof value === 'string' ? value : undefined;
}

/** Whether a key of a merged service, or an entry of its `bind`, came from `defaults`. */
export function isDefault(tree: Tree | undefined): boolean {
  return tree?.keyAt?.isDefault === true;
}

/** A mapping at the position of `like`. */
export function mapTree(like: Tree, entries: Iterable<readonly [string, Tree]>): MapTree {
  return { kind: 'map', at: like.at, keyAt: like.keyAt, entries: new Map(entries) };
}

/** A mapping of the entries of `tree` that `keeps` accepts. */
export function pickKeys(tree: Tree, keeps: (key: string, value: Tree) => boolean): MapTree {
  return mapTree(
    tree,
    [...entriesOf(tree)].filter(([key, value]) => keeps(key, value)),
  );
}

export function toData(tree: Tree): unknown {
  if (tree.kind === 'scalar') return tree.value;
  if (tree.kind === 'list') return tree.items.map(toData);
  const data = {};
  for (const [key, value] of tree.entries) setOwn(data, key, toData(value));
  return data;
}

export function placeOf({ origin, start, end }: Span, path?: string): Place {
  const { file, lineStarts } = origin;
  if (!lineStarts) return { path };
  let low = 0;
  for (let high = lineStarts.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if ((lineStarts[middle] ?? 0) <= start) low = middle;
    else high = middle - 1;
  }
  return { file, line: low + 1, column: start - (lineStarts[low] ?? 0) + 1, length: end - start, path };
}

/** The place of the key that holds `tree`, or of `tree` itself in a list. */
export function keyPlaceOf(tree: Tree, path?: string): Place {
  return placeOf(tree.keyAt ?? tree.at, path);
}

/** The place of the key that `keys` lead to, or of the last one on the way that exists. */
export function placeAt(root: Tree | undefined, keys: readonly string[]): Place | undefined {
  let reached: Tree | undefined;
  let tree = root;
  for (const key of keys) {
    tree = tree?.kind === 'list' ? tree.items[Number(key)] : child(tree, key);
    reached = tree ?? reached;
  }
  return reached && keyPlaceOf(reached);
}
