import { adviceText } from '../../errors/advice.js';
import { directiveOf, editOf, isListEdit, isRemoval, POSITIONS } from '../edits.js';
import { editedArguments, editItems } from '../list-edits.js';
import { hasImplementation } from '../merge/merge-trees.js';
import { child, entriesOf, itemsOf, type ListTree, scalarOf, type Tree } from '../tree.js';
import type { TreeBuilder } from './tree-builder.js';

/**
 * What `key` holds in a mapping that gets it from `<<` too. As in all YAML, `own` wins whole, unless it is or holds an
 * edit of something in `anchored`: then it is a patch of that. Neither is changed, since aliases share them.
 */
export function overAnchor(anchored: Tree | undefined, own: Tree, key: string, builder: TreeBuilder): Tree {
  if (!anchored || builder.path.includes('$literal') || !editsSomething(anchored, own, key)) return own;
  const isNewService = builder.path.join() === 'services' && hasImplementation(own);
  return builder.under(key, () => patch(anchored, own, !isNewService, builder));
}

function editsSomething(anchored: Tree | undefined, own: Tree, key: string): boolean {
  if (key === 'args' && own.kind === 'list')
    return editedArguments(itemsOf(anchored), own.items).some(Boolean);
  if (!anchored || own.kind !== 'map') return false;
  const edit = editOf(own);
  if (edit) return edit.name !== '$replace';
  return (
    isPatchable(own) &&
    [...own.entries].some(([name, item]) => editsSomething(child(anchored, name), item, name))
  );
}

function isPatchable(tree: Tree): boolean {
  return tree.kind === 'map' && !editOf(tree) && directiveOf(tree)?.name !== '$literal';
}

function patch(anchored: Tree, own: Tree, keepsOtherKeys: boolean, builder: TreeBuilder): Tree {
  if (own.kind === 'list') return patchArguments(itemsOf(anchored), own, builder);
  // A removal stays, since an earlier layer may set the key too.
  if (isRemoval(own)) return own.kind === 'map' ? { ...own, removesMerged: true } : own;
  if (editOf(own)) return editList(anchored, own, builder);

  const entries = new Map(keepsOtherKeys ? entriesOf(anchored) : []);
  for (const [key, item] of entriesOf(own))
    entries.set(key, overAnchor(child(anchored, key), item, key, builder));
  return { ...builder.map(entries, own.at), keyAt: own.keyAt };
}

function patchArguments(anchored: readonly Tree[], own: ListTree, builder: TreeBuilder): Tree {
  const edited = editedArguments(anchored, own.items);
  const items = own.items.map((item, index) => {
    const list = edited[index];
    return list ? builder.under(index, () => editList(list, item, builder)) : item;
  });
  return { ...builder.list([...items, ...anchored.slice(items.length)], own.at), keyAt: own.keyAt };
}

function editList(anchored: Tree, own: Tree, builder: TreeBuilder): Tree {
  const written = editOf(own);
  // A malformed edit is reported when layers merge.
  if (!written || !isWellFormed(own)) return own;
  const { name, operand } = written;
  const refuse = (at: Tree, message: string, hint: string): Tree => {
    builder.error('bad-value', at.keyAt ?? at.at, message, hint);
    return { ...operand, keyAt: own.keyAt };
  };
  const edit = editOf(anchored);
  const earlier = isRemoval(anchored) ? builder.list([], anchored.at) : (edit?.operand ?? anchored);
  if (earlier.kind !== 'list') {
    const message = `"${name}" ${name === '$append' ? 'adds to' : 'takes items from'} a value that is not a list`;
    return refuse(operand, message, 'Write the whole list here, or make the value from "<<" a list.');
  }
  // If the anchor appends to an earlier layer, the result must be one `$append` that does the work of both.
  const appends = edit?.name === '$append' && entriesOf(anchored).size === 1 && !child(own, 'at');
  if (isListEdit(anchored) && !appends) {
    const message = `"${name}" cannot be combined with the edit that "<<" brings for the same list`;
    return refuse(operand, message, 'Make one of the two edits in a later file.');
  }
  const items = editItems(earlier.items, own, itemsOf(operand), (item, message, hint) =>
    builder.error('bad-value', item.at, message, adviceText(hint)),
  );
  const list = builder.list([...items], operand.at);
  const joined = appends
    ? builder.map(new Map([['$append', { ...list, keyAt: operand.keyAt }]]), own.at)
    : list;
  return { ...joined, keyAt: own.keyAt };
}

function isWellFormed(edit: Tree): boolean {
  const positions = child(edit, '$append') ? POSITIONS.filter((key) => child(edit, key)) : [];
  const hasKnownKeys = positions.length <= 1 && entriesOf(edit).size === positions.length + 1;
  const at = child(edit, 'at');
  return hasKnownKeys && editOf(edit)?.operand.kind === 'list' && (!at || scalarOf(at) === 'start');
}
