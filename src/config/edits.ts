import { child, entriesOf, type Tree } from './tree.js';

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

/** What `tree` does to the earlier layer's value, if it says more than "merge". */
export function editOf(tree: Tree): Keyed<(typeof EDITS)[number]> | undefined {
  return find(tree, EDITS);
}

export function directiveOf(tree: Tree): Keyed<Directive> | undefined {
  return tree.at.origin.isData ? undefined : find(tree, DIRECTIVES);
}

/** A key that stands beside an edit or directive, which must stand alone. */
export function siblingOf(tree: Tree, name: string): [string, Tree] | undefined {
  for (const entry of entriesOf(tree)) if (entry[0] !== name) return entry;
  return undefined;
}

/** The content that an edit brings, `tree` itself if it is no edit, and `undefined` for a removal. */
export function withoutEdit(tree: Tree): Tree | undefined {
  const edit = editOf(tree);
  if (!edit) return tree;
  return edit.name === '$remove' ? undefined : withoutEdit({ ...edit.operand, keyAt: tree.keyAt });
}
