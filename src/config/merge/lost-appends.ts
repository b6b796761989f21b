// An `$append` that does not end up in the list that its author meant drops a guard or a plugin in silence.
// Merging notes each `$append` on the list that it made, and these notes are read once all layers have merged.
import { childPath, formatPlace } from '../../errors/diagnostic.js';
import type { Hint, Report } from '../../errors/report.js';
import { nearest, respell } from '../../errors/suggest.js';
import { type Append, child, entriesOf, keyPlaceOf, type ListTree, type Tree } from '../tree.js';
import { walkTree } from '../walk-tree.js';
import type { MergedService } from './merged-service.js';

const MOST_KEYS_SEARCHED = 100;

/** The notes for the plain list `by`, which takes the place of `earlier` and of every `$append` inside it. */
export function overwrittenAppends(earlier: Tree | undefined, by: ListTree): Append[] {
  const lost: Append[] = [];
  if (!earlier) return lost;
  walkTree(earlier, (tree) => {
    if (tree.kind !== 'list') return;
    for (const append of tree.appends ?? []) lost.push({ overwrittenBy: by, ...append });
  });
  return lost;
}

export function warnOfLostParams(params: Tree | undefined, report: Report): void {
  const hint =
    'Import the file that declares the list before this one. To start a new list here, write a plain list.';
  if (params) warnWithin(params, 'params', undefined, hint, report);
}

export function warnOfLostArguments(service: MergedService, path: string, report: Report): void {
  const hasNewTarget = service.replaced !== undefined && child(service.settings, 'target') !== undefined;
  const hint = hasNewTarget
    ? 'Remove "target" here: a service that names its target is a new implementation, and keeps no earlier "args". To start a new list, write a plain list.'
    : 'Put "$append" where an earlier layer has the list: under the same key, or in the same position of "args". A mapping that is an item of "args" is replaced whole, so write all of it. If that list comes from a param, add to the param. To start a new list, write a plain list.';
  for (const key of ['args', 'value']) {
    const tree = child(service.settings, key);
    if (tree) warnWithin(tree, childPath(path, key), undefined, hint, report);
  }
}

/** `neighbours` is the mapping that holds `tree`, with its key there. */
function warnWithin(
  tree: Tree,
  path: string,
  neighbours: { mapping: Tree; key: string } | undefined,
  hint: string,
  report: Report,
): void {
  for (const [key, item] of entriesOf(tree))
    warnWithin(item, childPath(path, key), { mapping: tree, key }, hint, report);
  if (tree.kind !== 'list') return;
  for (const [index, item] of tree.items.entries())
    warnWithin(item, childPath(path, index), undefined, hint, report);

  for (const { written, foundList, overwrittenBy } of tree.appends ?? []) {
    if (overwrittenBy) {
      const message = `This list overwrites the items that "$append" added at ${formatPlace(keyPlaceOf(written, path))}`;
      const fix =
        'To keep them, load this file first, or use "$append" here too. To drop them, write { $replace: [ … ] }.';
      report.warn('bad-value', keyPlaceOf(overwrittenBy, path), message, fix);
    } else if (!foundList) {
      const message = `"$append" finds no earlier list at ${path}, so the list has only these items`;
      const near = neighbours && nearList(neighbours.mapping, neighbours.key, tree);
      report.warn('bad-value', keyPlaceOf(near ? tree : written, path), message, near ?? hint);
    }
  }
}

/** Offers a list beside `list` whose key is nearly the same. */
function nearList(mapping: Tree, key: string, list: Tree): Hint | undefined {
  const entries = entriesOf(mapping);
  if (entries.size > MOST_KEYS_SEARCHED) return undefined;
  const lists = [...entries].flatMap(([name, other]) =>
    other.kind === 'list' && other !== list ? name : [],
  );
  const near = nearest(key, lists);
  return near === undefined ? undefined : respell(key, near);
}
