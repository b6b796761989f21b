import { indexedMappingWarning } from '../../data/key-path.js';
import { IMPLEMENTATION_KEYS, SERVICE_KEYS } from '../../data/service-keys.js';
import { childPath, type Place } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { nearest, respell } from '../../errors/suggest.js';
import { checkEdit, directiveOf, editOf } from '../edits.js';
import { child, isDefault, itemsOf, keyPlaceOf, mapTree, pickKeys, type Tree } from '../tree.js';
import { someInTree } from '../walk-tree.js';

const MOST_KEYS_SEARCHED = 100;

/**
 * Lays `patch` over `base`: mappings merge, the rest replaces, and edits say otherwise.
 * The result holds no edits, and is `undefined` if the value was removed. `path` is for messages.
 * `base` must be an earlier result, and is used up: copying it for each of many layers would be quadratic.
 */
export function mergeTrees(base: Tree | undefined, patch: Tree, report: Report, path = ''): Tree | undefined {
  if (patch.kind === 'scalar') return patch;
  if (patch.kind === 'list') {
    return {
      ...patch,
      items: patch.items.flatMap(
        (item, index) => mergeTrees(undefined, item, report, childPath(path, index)) ?? [],
      ),
    };
  }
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
    const merged = mergeTrees(entries.get(key), value, report, childPath(path, key));
    if (merged) entries.set(key, merged);
    else if (!entries.delete(key) && !removesMerged(value))
      warnOfNearRemoval(key, entries, keyPlaceOf(value, childPath(path, key)), report);
  }
  const { at, keyAt } = merges && !isDefault(base) ? base : patch;
  return { kind: 'map', entries, at, keyAt };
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
  return tree !== undefined && editOf(tree)?.name !== '$remove';
}

export function hasImplementation(keys: Tree | undefined): boolean {
  return IMPLEMENTATION_KEYS.some((key) => sets(keys, key));
}

export function appendsValue(patch: Tree): boolean {
  const value = child(patch, 'value');
  return value !== undefined && editOf(value)?.name === '$append';
}

/** What is left of `settings` under the new implementation that `patch` brings, at the position of `patch`. */
export function keptKeys(settings: Tree, patch: Tree): Tree {
  const kept = pickKeys(
    settings,
    (key) => SERVICE_KEYS.get(key)?.isKept ?? (key === 'value' && appendsValue(patch)),
  );
  return mapTree(patch, kept.entries);
}

/** Merges an inline service's keys. A new implementation inherits none of the old one's args, hooks or policy. */
function mergeSettings(base: Tree | undefined, patch: Tree, report: Report, path: string): Tree | undefined {
  return mergeTrees(base && hasImplementation(patch) ? keptKeys(base, patch) : base, patch, report, path);
}

function applyEdit(base: Tree | undefined, patch: Tree, report: Report, path: string): Tree | undefined {
  const { name, operand } = editOf(patch) ?? { name: '$replace', operand: patch };
  if (!checkEdit(patch, path, report)) return base;
  if (name === '$remove') return undefined;
  const content = mergeTrees(undefined, { ...operand, keyAt: patch.keyAt }, report, path);
  if (name === '$replace' || content?.kind !== 'list') return content;
  if (base && base.kind !== 'list') {
    const hint = 'Write the whole list here, or make the earlier value a list.';
    report.error(
      'bad-value',
      keyPlaceOf(operand, path),
      '"$append" adds to a value that is not a list',
      hint,
    );
  }
  return { ...content, items: [...itemsOf(base), ...content.items] };
}
