import { hasImplementation, sets } from '../../config/merge/merge-trees.js';
import { withoutEdit } from '../../config/edits.js';
import type { Layer } from '../../config/read-layers.js';
import { child, entriesOf, itemsOf, textOf, type Tree } from '../../config/tree.js';
import { walkTree } from '../../config/walk-tree.js';
import type { Modules } from '../../data/modules.js';
import { qualify } from '../../data/namespaces.js';
import { addToGroup } from '../../data/plain-data.js';
import type { SourceReader } from '../../source/source-reader.js';
import { type AutoloadedExport, targetText } from '../autoload/find.js';
import { fullId, tellApart } from './tell-apart.js';
import type { WithheldTags } from './written-out.js';

/** Settles the scans of each module, and of the app, by themselves: only its own files can take a class out of one. */
export function settleScans(
  layers: readonly Layer[],
  found: ReadonlyMap<Layer, readonly AutoloadedExport[]>,
  modules: Modules,
  source: SourceReader,
): { settled: Map<Layer, AutoloadedExport[]>; withheldTags: WithheldTags } {
  const byModule = new Map<string, Layer[]>();
  for (const layer of layers)
    addToGroup(byModule, modules.around(layer.tree.at.origin.namespace)?.namespace ?? '', layer);
  const settled = new Map<Layer, AutoloadedExport[]>();
  const withheldTags = new Map<string, Map<string, Tree[]>>();
  for (const [namespace, own] of byModule) {
    const ownFinds = new Map(
      own.filter((layer) => found.has(layer)).map((layer) => [layer, found.get(layer) ?? []]),
    );
    if (ownFinds.size === 0) continue;
    const result = settleModuleScans(own, ownFinds, modules, source);
    for (const [layer, finds] of result.settled) settled.set(layer, finds);
    if (result.withheldTags.size > 0) withheldTags.set(namespace, result.withheldTags);
  }
  return { settled, withheldTags };
}

/**
 * First gives the scanned classes ids that do not clash, and then leaves out the classes that a target names.
 * The order matters: declaring one class as a service must not change the id of another.
 */
function settleModuleScans(
  layers: readonly Layer[],
  found: ReadonlyMap<Layer, readonly AutoloadedExport[]>,
  modules: Modules,
  source: SourceReader,
): { settled: Map<Layer, AutoloadedExport[]>; withheldTags: Map<string, Tree[]> } {
  const identityOf = (find: AutoloadedExport): string | undefined =>
    find.identity ?? source.identityOf(targetText(find), find.entry.from.at.origin.dir);
  const all = [...found.values()].flat();
  const mentions = mentionsIn(layers);
  const clashing = layers.flatMap((layer, index) =>
    (found.get(layer) ?? []).filter(
      (find) => find.identity !== undefined && clashes(find, index, mentions, source),
    ),
  );
  const ids = tellApart(all, identityOf, new Set(clashing), modules);
  const named = new Set(layers.flatMap(({ tree }) => namedIn(child(tree, 'services'), source)));
  const imported = new Set(all.flatMap((find) => (find.identity === undefined ? identityOf(find) : [])));

  const settled = new Map<Layer, AutoloadedExport[]>();
  const withheldTags = new Map<string, Tree[]>();
  const taken = new Set<string>();
  for (const [layer, finds] of found) {
    // Two entries of one block that give a class the same id make one service.
    const beside = new Set(finds.flatMap((find) => (find.identity === undefined ? find.id : [])));
    const kept = finds.flatMap((find): AutoloadedExport | [] => {
      if (find.identity === undefined) return find;
      const own = { ...find, id: ids.get(find) ?? find.id };
      const isNamed = named.has(find.identity) && !isPatchedThenNamed(own, mentions, source);
      if (!isNamed && (!imported.has(find.identity) || beside.has(own.id)))
        return { ...own, isPatch: taken.has(fullId(own)) };
      for (const tag of itemsOf(find.entry.shared.get('tags'))) addToGroup(withheldTags, find.identity, tag);
      return [];
    });
    for (const find of kept) if (find.identity !== undefined) taken.add(fullId(find));
    settled.set(layer, kept);
  }
  return { settled, withheldTags };
}

/** What one layer writes for an id. */
interface LayerMention {
  /** The layer's place among the others. */
  index: number;
  keys: Tree;
  declares: boolean;
}

type Mentions = ReadonlyMap<string, readonly LayerMention[]>;

/** Whether what a layer writes for an id gives the service an implementation, and does not just patch it. */
export function declaresService(keys: Tree): boolean {
  return (
    textOf(keys) !== undefined || hasImplementation(keys) || sets(keys, 'select') || sets(keys, 'extends')
  );
}

function mentionsIn(layers: readonly Layer[]): Mentions {
  const mentions = new Map<string, LayerMention[]>();
  for (const [index, { tree }] of layers.entries()) {
    const section = child(tree, 'services');
    for (const [name, written] of entriesOf(section && withoutEdit(section))) {
      const keys = withoutEdit(written);
      if (!keys) continue;
      const declares = declaresService(keys);
      addToGroup(mentions, qualify(tree.at.origin.namespace, name), { index, keys, declares });
    }
  }
  return mentions;
}

/** Whether a layer before the one at `index` gives its id to something else, which a scan must not replace by chance. */
function clashes(find: AutoloadedExport, index: number, mentions: Mentions, source: SourceReader): boolean {
  const earlier = mentions.get(fullId(find))?.findLast((one) => one.index < index && one.declares);
  return earlier !== undefined && !namedIn(earlier.keys, source).includes(find.identity);
}

/** A later layer may write out a class under the id that it was scanned by. The patches before that need the find. */
function isPatchedThenNamed(find: AutoloadedExport, mentions: Mentions, source: SourceReader): boolean {
  const [first, ...later] = mentions.get(fullId(find)) ?? [];
  return first?.declares === false && later.some(({ keys }) => namedIn(keys, source).includes(find.identity));
}

/** The declarations that the targets in a tree name, those of cases and inline services too. */
function namedIn(tree: Tree | undefined, source: SourceReader): (string | undefined)[] {
  const declarations: (string | undefined)[] = [];
  if (!tree) return declarations;
  walkTree(tree, (value, key) => {
    const text = key === 'target' ? textOf(withoutEdit(value)) : undefined;
    if (text !== undefined) declarations.push(source.identityOf(text, value.at.origin.dir));
    return key === '$literal' ? 'skip' : undefined;
  });
  return declarations;
}
