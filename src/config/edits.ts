import type { Report } from '../errors/report.js';
import { child, entriesOf, keyPlaceOf, placeOf, scalarOf, type Tree } from './tree.js';

export const EDITS = ['$replace', '$append', '$remove'] as const;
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

/** Reports what is wrong with the form of the edit that `tree` is, and tells whether it can be applied. */
export function checkEdit(tree: Tree, path: string, report: Report): boolean {
  const edit = editOf(tree);
  if (!edit) return true;
  const { name, operand } = edit;
  const sibling = siblingOf(tree, name);
  if (sibling) {
    const hint = `Move "${sibling[0]}" inside "${name}", or remove one of them.`;
    report.error(
      'schema',
      keyPlaceOf(sibling[1], path),
      `"${name}" must be the only key in its mapping`,
      hint,
    );
  }
  if (hasUsableOperand(edit)) return true;
  const at = placeOf(operand.at, path);
  if (name === '$remove') report.error('schema', at, '"$remove" must be true', 'Write { $remove: true }.');
  else report.error('schema', at, '"$append" must be a list', 'Put the items in [ ].');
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
