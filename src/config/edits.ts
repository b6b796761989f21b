import type { Report } from '../errors/report.js';
import { child, entriesOf, keyPlaceOf, placeOf, scalarOf, type Tree } from './tree.js';

export const EDITS = ['$replace', '$append', '$remove'] as const;
/** The keys that say where an `$append` puts its items. */
export const POSITIONS = ['before', 'after', 'at'] as const;
export const DIRECTIVES = ['$inline', '$tagged', '$taggedMap', '$lazy', '$lazyAsync', '$literal'] as const;

export type Directive = (typeof DIRECTIVES)[number];

export interface Keyed<Name> {
  name: Name;
  operand: Tree;
}

function find<Name extends string>(tree: Tree, names: readonly Name[]): Keyed<Name> | undefined {
  if (tree.kind !== 'map') return undefined;
  for (const name of names) {
    const operand = child(tree, name);
    if (operand) return { name, operand };
  }
  return undefined;
}

/** The `$replace`, `$append` or `$remove` that `tree` is. Any other value is simply merged over the earlier one. */
export function editOf(tree: Tree): Keyed<(typeof EDITS)[number]> | undefined {
  return find(tree, EDITS);
}

export function directiveOf(tree: Tree): Keyed<Directive> | undefined {
  const directive = find(tree, DIRECTIVES);
  return directive?.operand.at.origin.isData ? undefined : directive;
}

/** A key that stands beside an edit or directive, which must stand alone. */
export function siblingOf(tree: Tree, name: string, allowed?: string): [string, Tree] | undefined {
  for (const entry of entriesOf(tree)) if (entry[0] !== name && entry[0] !== allowed) return entry;
  return undefined;
}

/** Whether `tree` is `{ $remove: true }`, which takes away a whole key or service. */
export function isRemoval(tree: Tree): boolean {
  return editOf(tree)?.name === '$remove' && !isListEdit(tree);
}

/** Whether `tree` changes some items of the earlier list, and keeps the others. */
export function isListEdit(tree: Tree): boolean {
  const edit = editOf(tree);
  return edit?.name === '$append' || (edit?.name === '$remove' && edit.operand.kind === 'list');
}

/**
 * Reports what is wrong with the form of the edit that `tree` is, and tells whether it can be applied.
 * A service or a section such as `imports` has no earlier items to name, so only a `value` may do that.
 */
export function checkEdit(
  tree: Tree,
  path: string,
  report: Report,
  of: 'section' | 'value' = 'section',
): boolean {
  const edit = editOf(tree);
  if (!edit) return true;
  const { name, operand } = edit;
  const takesPosition = of === 'value' && name === '$append';
  const position = takesPosition ? find(tree, POSITIONS) : undefined;
  const sibling = siblingOf(tree, name, position?.name);
  if (sibling) {
    const [key, item] = sibling;
    const [message, hint] =
      position && POSITIONS.some((other) => other === key)
        ? [`"$append" has both "${position.name}" and "${key}"`, 'Remove one of them.']
        : [
            `"${name}" must be the only key in its mapping${takesPosition ? ', apart from "before", "after" or "at"' : ''}`,
            `Move "${key}" inside "${name}", or remove one of them.`,
          ];
    report.error('schema', keyPlaceOf(item, path), message, hint);
  }
  if (position?.name === 'at' && scalarOf(position.operand) !== 'start') {
    const hint =
      'Write "at: start", or name an item with "before" or "after". With none of these, items go at the end.';
    report.error('schema', placeOf(position.operand.at, path), '"at" must be "start"', hint);
  }
  if (hasUsableOperand(edit) || (of === 'value' && operand.kind === 'list')) return true;
  const at = placeOf(operand.at, path);
  if (name === '$append') report.error('schema', at, '"$append" must be a list', 'Put the items in [ ].');
  else if (of === 'section') report.error('schema', at, '"$remove" must be true', 'Write { $remove: true }.');
  else {
    const hint =
      'Write { $remove: true } to remove the key, or { $remove: [item] } to take an item out of its list.';
    report.error('schema', at, '"$remove" must be true, or a list of items', hint);
  }
  return false;
}

function hasUsableOperand({ name, operand }: Keyed<(typeof EDITS)[number]>): boolean {
  if (name === '$remove') return scalarOf(operand) === true;
  return name === '$replace' || operand.kind === 'list';
}

/** The content that an edit brings, `tree` itself if it is no edit, and `undefined` for a removal or a malformed edit. */
export function withoutEdit(tree: Tree): Tree | undefined {
  const edit = editOf(tree);
  if (!edit) return tree;
  return edit.name === '$remove' || !hasUsableOperand(edit)
    ? undefined
    : withoutEdit({ ...edit.operand, keyAt: tree.keyAt });
}
