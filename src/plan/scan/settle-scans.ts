import { hasImplementation, sets } from '../../config/merge/merge-trees.js';
import { withoutEdit } from '../../config/edits.js';
import type { Layer } from '../../config/read-layers.js';
import { child, entriesOf, textOf, type Tree } from '../../config/tree.js';
import { qualify } from '../../errors/namespaces.js';
import type { SourceReader } from '../../source/source-reader.js';
import { type Find, targetText } from '../autoload/find.js';
import { fullId, tellApart } from './tell-apart.js';

/**
 * Gives what all the blocks have scanned ids that do not clash, and then leaves out the classes that a target names.
 * In that order, so that naming one class changes the id of no other.
 */
export function settleScans(
  layers: readonly Layer[],
  found: ReadonlyMap<Layer, readonly Find[]>,
  source: SourceReader,
): Map<Layer, Find[]> {
  const identityOf = (find: Find): string | undefined =>
    find.identity ?? source.identityOf(targetText(find), find.entry.from.at.origin.dir);
  const all = [...found.values()].flat();
  const ids = tellApart(all, identityOf, clashesOf(layers, found, source));
  const named = new Set(layers.flatMap(({ tree }) => namedIn(child(tree, 'services'), source)));
  const imported = new Set(all.flatMap((find) => (find.identity === undefined ? identityOf(find) : [])));

  const settled = new Map<Layer, Find[]>();
  const taken = new Set<string>();
  for (const [layer, finds] of found) {
    // Two entries of one block that give a class the same id make one service.
    const beside = new Set(finds.flatMap((find) => (find.identity === undefined ? find.id : [])));
    const kept = finds.flatMap((find): Find | [] => {
      if (find.identity === undefined) return find;
      const own = { ...find, id: ids.get(find) ?? find.id };
      if (named.has(find.identity) || (imported.has(find.identity) && !beside.has(own.id))) return [];
      return { ...own, isPatch: taken.has(fullId(own)) };
    });
    for (const find of kept) if (find.identity !== undefined) taken.add(fullId(find));
    settled.set(layer, kept);
  }
  return settled;
}

/** The finds whose id an earlier layer has given to something else, which a scan must not replace by chance. */
function clashesOf(
  layers: readonly Layer[],
  found: ReadonlyMap<Layer, readonly Find[]>,
  source: SourceReader,
): Set<Find> {
  const clashes = new Set<Find>();
  const declared = new Map<string, Tree>();
  for (const layer of layers) {
    for (const find of found.get(layer) ?? []) {
      const earlier = declared.get(fullId(find));
      if (earlier && !namedIn(earlier, source).includes(find.identity)) clashes.add(find);
    }
    const section = child(layer.tree, 'services');
    for (const [name, written] of entriesOf(section && withoutEdit(section))) {
      const keys = withoutEdit(written);
      if (
        keys &&
        (keys.kind === 'scalar' || hasImplementation(keys) || sets(keys, 'select') || sets(keys, 'extends'))
      ) {
        declared.set(qualify(layer.tree.at.origin.namespace, name), keys);
      }
    }
  }
  return clashes;
}

/** The declarations that the targets in a tree name, those of cases and inline services too. */
function namedIn(tree: Tree | undefined, source: SourceReader): (string | undefined)[] {
  if (tree?.kind === 'list') return tree.items.flatMap((item) => namedIn(item, source));
  return [...entriesOf(tree)].flatMap(([key, value]) => {
    const text = key === 'target' ? textOf(withoutEdit(value)) : undefined;
    if (text !== undefined) return [source.identityOf(text, value.at.origin.dir)];
    return key === '$literal' ? [] : namedIn(value, source);
  });
}
