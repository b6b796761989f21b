import { directiveOf, editOf } from '../edits.js';
import { hasImplementation } from '../merge/merge-trees.js';
import { child, entriesOf, type Tree } from '../tree.js';
import type { TreeBuilder } from './tree-builder.js';

/**
 * What `key` holds in a mapping that gets it from `<<` too. As in all YAML, `own` wins whole, unless it is or holds an
 * edit of something in `anchored`: then it is a patch of that. Neither is changed, since aliases share them.
 */
export function overAnchor(anchored: Tree | undefined, own: Tree, key: string, builder: TreeBuilder): Tree {
  if (!anchored || builder.path.includes('$literal') || !editsSomething(anchored, own)) return own;
  const isNewService = builder.path.join() === 'services' && hasImplementation(own);
  return builder.under(key, () => patch(anchored, own, !isNewService, builder));
}

function editsSomething(anchored: Tree | undefined, own: Tree): boolean {
  if (!anchored || own.kind !== 'map') return false;
  const edit = editOf(own);
  if (edit) return edit.name !== '$replace';
  return (
    isPatchable(own) && [...own.entries].some(([key, item]) => editsSomething(child(anchored, key), item))
  );
}

function isPatchable(tree: Tree): boolean {
  return tree.kind === 'map' && !editOf(tree) && directiveOf(tree)?.name !== '$literal';
}

function patch(anchored: Tree, own: Tree, keepsOtherKeys: boolean, builder: TreeBuilder): Tree {
  const edit = editOf(own);
  // A removal stays, since an earlier layer may set the key too.
  if (edit?.name === '$remove') return own.kind === 'map' ? { ...own, removesMerged: true } : own;
  // A malformed edit is reported when layers merge.
  if (edit) return entriesOf(own).size === 1 ? append(anchored, own, edit.operand, builder) : own;

  const entries = new Map(keepsOtherKeys ? entriesOf(anchored) : []);
  for (const [key, item] of entriesOf(own))
    entries.set(key, overAnchor(child(anchored, key), item, key, builder));
  return { ...builder.map(entries, own.at), keyAt: own.keyAt };
}

function append(anchored: Tree, own: Tree, added: Tree, builder: TreeBuilder): Tree {
  const edit = editOf(anchored);
  const earlier = edit?.operand ?? anchored;
  if (added.kind !== 'list') return own;
  if (edit?.name === '$remove') return { ...added, keyAt: own.keyAt };
  if (earlier.kind !== 'list') {
    const hint = 'Write the whole list here, or make the value from "<<" a list.';
    builder.error('bad-value', added.keyAt ?? added.at, '"$append" adds to a value that is not a list', hint);
    return own;
  }
  const list = builder.list([...earlier.items, ...added.items], added.at);
  // If the anchor appends to an earlier layer, so do both.
  const joined =
    edit?.name === '$append'
      ? builder.map(new Map([['$append', { ...list, keyAt: added.keyAt }]]), own.at)
      : list;
  return { ...joined, keyAt: own.keyAt };
}
