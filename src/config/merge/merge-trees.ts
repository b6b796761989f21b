import { indexedMappingWarning } from '../../data/key-path.js';
import { IMPLEMENTATION_KEYS, SERVICE_KEYS } from '../../data/service-keys.js';
import { childPath, type Place } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { nearest, respell } from '../../errors/suggest.js';
import { checkEdit, directiveOf, editOf, isListEdit, isRemoval } from '../edits.js';
import { checkNamedItems, editedArguments, editItems } from '../list-edits.js';
import {
  child,
  isDefault,
  itemsOf,
  keyPlaceOf,
  type ListTree,
  mapTree,
  pickKeys,
  placeOf,
  type Tree,
} from '../tree.js';
import { someInTree } from '../walk-tree.js';
import { overwrittenAppends } from './lost-appends.js';

const MOST_KEYS_SEARCHED = 100;

/** What a mapping or list is. Only the keys of a service or hook (a `call`) can hold positional `arguments`. */
type Holds = 'data' | 'call' | 'arguments';

/**
 * Lays `patch` over `base`: mappings merge, the rest replaces, and edits say otherwise.
 * The result holds no edits, and is `undefined` if the value was removed. `path` is for messages.
 * `base` must be an earlier result, and is used up: copying it for each of many layers would be quadratic.
 */
export function mergeTrees(
  base: Tree | undefined,
  patch: Tree,
  report: Report,
  path = '',
  holds: Holds = 'data',
): Tree | undefined {
  if (patch.kind === 'scalar') return patch;
  if (patch.kind === 'list') return mergeList(base, patch, report, path, holds === 'arguments');
  if (editOf(patch)) return applyEdit(base, patch, report, path);
  const directive = directiveOf(patch);
  if (directive?.name === '$literal') return patch;
  if (directive?.name === '$inline' && patch.entries.size === 1) {
    const service = mergeSettings(
      child(base, '$inline'),
      directive.operand,
      report,
      childPath(path, '$inline'),
    );
    return service && mapTree(patch, [['$inline', service]]);
  }

  const warning = base?.kind === 'list' && indexedMappingWarning([...patch.entries.keys()], path);
  if (warning) report.warn('bad-value', keyPlaceOf(patch, path), warning.problem, warning.hint);
  const merges = base?.kind === 'map' && !directive && !directiveOf(base);
  const entries = merges ? (base.entries as Map<string, Tree>) : new Map<string, Tree>();
  for (const [key, value] of patch.entries) {
    const merged = mergeTrees(entries.get(key), value, report, childPath(path, key), heldUnder(key, holds));
    if (merged) entries.set(key, merged);
    else if (!entries.delete(key) && !removesMerged(value))
      warnOfNearRemoval(key, entries, keyPlaceOf(value, childPath(path, key)), report);
  }
  const { at, keyAt } = merges && !isDefault(base) ? base : patch;
  return { kind: 'map', entries, at, keyAt };
}

function heldUnder(key: string, holds: Holds): Holds {
  if (holds !== 'call') return 'data';
  if (key === 'args') return 'arguments';
  return SERVICE_KEYS.get(key)?.form === 'hook' ? 'call' : 'data';
}

/** A list replaces the earlier value. Positional arguments may also edit the earlier list in each position. */
function mergeList(
  base: Tree | undefined,
  patch: ListTree,
  report: Report,
  path: string,
  isArguments: boolean,
): ListTree {
  const earlier = itemsOf(base);
  const edited = isArguments ? editedArguments(earlier, patch.items) : [];
  const items = patch.items.flatMap(
    (item, index) => mergeTrees(edited[index], item, report, childPath(path, index)) ?? [],
  );
  const isPatch = isArguments && patch.items.some(isListEdit);
  // An item that is itself an edit says what it does to the earlier item in its position.
  const overwritten = earlier.filter((_, index) => {
    const item = patch.items[index];
    return item ? !editOf(item) : !isPatch;
  });
  const ofList = base?.kind === 'list' ? base : undefined;
  const appends = isPatch
    ? [...(ofList?.appends ?? []), ...overwritten.flatMap((item) => overwrittenAppends(item, patch))]
    : overwrittenAppends(ofList ? { ...ofList, items: overwritten } : base, patch);
  const list: ListTree = { kind: 'list', at: patch.at, keyAt: patch.keyAt, items };
  if (isPatch) list.items = items.concat(earlier.slice(patch.items.length));
  if (appends.length > 0) list.appends = appends;
  return list;
}

export function holdsEdit(tree: Tree): boolean {
  return someInTree(tree, (value) => editOf(value) !== undefined);
}

/** Whether a removal has had its effect already, on a key from `<<`. */
export function removesMerged(removal: Tree): boolean {
  return removal.kind === 'map' && removal.removesMerged === true;
}

// Removing what is not there is harmless, unless it leaves a key that was meant to go.
function warnOfNearRemoval(key: string, entries: ReadonlyMap<string, Tree>, at: Place, report: Report): void {
  const near = entries.size <= MOST_KEYS_SEARCHED && nearest(key, entries.keys());
  if (near)
    report.warn('bad-value', at, `"${key}" is removed, but no earlier layer sets it`, respell(key, near));
}

/** Whether `keys` gives `key` a value, and does not remove it. */
export function sets(keys: Tree | undefined, key: string): boolean {
  const tree = child(keys, key);
  return tree !== undefined && !isRemoval(tree);
}

export function hasImplementation(keys: Tree | undefined): boolean {
  return IMPLEMENTATION_KEYS.some((key) => sets(keys, key));
}

/** Whether a service's keys change some items of its earlier `value`. */
export function editsValue(patch: Tree): boolean {
  const value = child(patch, 'value');
  return value !== undefined && isListEdit(value);
}

/** What is left of `settings` under the new implementation that `patch` brings, at the position of `patch`. */
export function keptKeys(settings: Tree, patch: Tree): Tree {
  const kept = pickKeys(
    settings,
    (key) => SERVICE_KEYS.get(key)?.isKept ?? (key === 'value' && editsValue(patch)),
  );
  return mapTree(patch, kept.entries);
}

/** Merges an inline service's keys. A new implementation inherits none of the old one's args, hooks or policy. */
function mergeSettings(base: Tree | undefined, patch: Tree, report: Report, path: string): Tree | undefined {
  return mergeTrees(
    base && hasImplementation(patch) ? keptKeys(base, patch) : base,
    patch,
    report,
    path,
    'call',
  );
}

function applyEdit(base: Tree | undefined, patch: Tree, report: Report, path: string): Tree | undefined {
  const { name, operand } = editOf(patch) ?? { name: '$replace', operand: patch };
  if (!checkEdit(patch, path, report, 'value')) return base;
  if (isRemoval(patch)) return undefined;
  const content = mergeTrees(undefined, { ...operand, keyAt: patch.keyAt }, report, path);
  if (name === '$replace' || content?.kind !== 'list') return content;
  if (base && base.kind !== 'list') {
    const message = `"${name}" ${name === '$append' ? 'adds to' : 'takes items from'} a value that is not a list`;
    const hint = 'Write the whole list here, or make the earlier value a list.';
    report.error('bad-value', keyPlaceOf(operand, path), message, hint);
    return content;
  }
  checkNamedItems(patch, path, report);
  const items = editItems(itemsOf(base), patch, content.items, (item, message, hint) =>
    report.error('bad-value', placeOf(item.at, path), message, hint),
  );
  // An `$append` beside an item that is missing has just been refused, and needs no warning as well.
  const foundList = base !== undefined || (child(patch, 'before') ?? child(patch, 'after')) !== undefined;
  const appends = [
    ...(base?.appends ?? []),
    ...(name === '$append' ? [{ written: operand, foundList }] : []),
  ];
  return { ...content, items, appends };
}
