import type { Report } from '../errors/report.js';
import { directiveOf, editOf, siblingOf } from './edits.js';
import { child, entriesOf, itemsOf, keyPlaceOf, mapTree, placeOf, scalarOf, type Tree } from './tree.js';

export const IMPLEMENTATION_KEYS = ['target', 'value', 'provided'] as const;

/** What a service keeps when a later layer gives it a new implementation. */
const KEPT_KEYS = new Set(['scope', 'tags', 'type', 'eager', 'decorates', 'description']);

/**
 * Lays `patch` over `base`: mappings merge, the rest replaces, and edits say otherwise.
 * The result holds no edits, and is `undefined` if the value was removed.
 */
export function mergeTrees(base: Tree | undefined, patch: Tree, report: Report): Tree | undefined {
  if (patch.kind === 'scalar') return patch;
  if (patch.kind === 'list') {
    return { ...patch, items: patch.items.flatMap((item) => mergeTrees(undefined, item, report) ?? []) };
  }
  if (editOf(patch)) return applyEdit(base, patch, report);
  const directive = directiveOf(patch);
  if (directive?.name === '$literal') return patch;
  if (directive?.name === '$inline' && patch.entries.size === 1) {
    const service = mergeSettings(child(base, '$inline'), directive.operand, report);
    return service && mapTree(patch, [['$inline', service]]);
  }

  const merges = base?.kind === 'map' && !directive && !directiveOf(base);
  const entries = new Map(merges ? base.entries : undefined);
  for (const [key, value] of patch.entries) {
    const merged = mergeTrees(entries.get(key), value, report);
    if (merged) entries.set(key, merged);
    else entries.delete(key);
  }
  const { at, keyAt } = merges ? base : patch;
  return { kind: 'map', entries, at, keyAt };
}

export function hasImplementation(settings: Tree | undefined): boolean {
  return IMPLEMENTATION_KEYS.some((key) => {
    const tree = child(settings, key);
    return tree !== undefined && editOf(tree)?.name !== '$remove';
  });
}

/** Merges a service's keys. A new implementation inherits none of the old one's args, hooks or policy. */
export function mergeSettings(base: Tree | undefined, patch: Tree, report: Report): Tree | undefined {
  if (!base || !hasImplementation(patch)) return mergeTrees(base, patch, report);
  const kept = [...entriesOf(base)].filter(([key]) => KEPT_KEYS.has(key));
  return mergeTrees(mapTree(patch, kept), patch, report);
}

function applyEdit(base: Tree | undefined, patch: Tree, report: Report): Tree | undefined {
  const { name, operand } = editOf(patch) ?? { name: '$replace', operand: patch };
  const sibling = siblingOf(patch, name);
  if (sibling) {
    const hint = `Move "${sibling[0]}" inside "${name}", or remove one of them.`;
    report.error('schema', keyPlaceOf(sibling[1]), `"${name}" must be the only key in its mapping`, hint);
  }
  if (name === '$remove') {
    if (scalarOf(operand) === true) return undefined;
    report.error('schema', placeOf(operand.at), '"$remove" must be true', 'Write { $remove: true }.');
    return base;
  }
  const content = mergeTrees(undefined, { ...operand, keyAt: patch.keyAt }, report);
  if (name === '$replace') return content;
  if (content?.kind !== 'list') {
    report.error('schema', placeOf(operand.at), '"$append" must be a list', 'Put the items in [ ].');
    return base;
  }
  if (base && base.kind !== 'list') {
    const hint = 'Write the whole list here, or make the earlier value a list.';
    report.error('bad-value', keyPlaceOf(operand), '"$append" adds to a value that is not a list', hint);
  }
  return { ...content, items: [...itemsOf(base), ...content.items] };
}
