import { editOf, withoutEdit } from '../../config/edits.js';
import { mergeTrees } from '../../config/merge/merge-trees.js';
import { modulesOf } from '../../config/modules/list-modules.js';
import type { Layer } from '../../config/read-layers.js';
import { child, entriesOf, itemsOf, mapTree, type Tree } from '../../config/tree.js';
import { isWithin, type Modules } from '../../data/modules.js';
import { qualify } from '../../data/namespaces.js';
import type { Waiting } from '../../data/waiting.js';
import type { Report } from '../../errors/report.js';
import { isDottedName, isServiceId } from '../../targets/names.js';
import { withFirstIds, withSecondIds } from '../scan/second-ids.js';
import { settleScans } from '../scan/settle-scans.js';
import type { WithheldTags } from '../scan/written-out.js';
import { type AutoloadedExport, targetText } from './find.js';
import { type AutoloadSettings, BlockReader } from './read-block.js';

export interface Autoloaded {
  layers: readonly Layer[];
  /** The id that `scan` gave each target that it found. */
  scanned: ReadonlyMap<Tree, string>;
  withheldTags: WithheldTags;
  /** Each alias that `scan` added as a second id, and the id of its service. */
  secondIds?: ReadonlyMap<string, string>;
}

/**
 * Puts a layer of the services that each `autoload` block finds just before the layer that holds it.
 * It imports nothing if a mistake has been reported already.
 */
export function* addAutoloadLayers(
  layers: readonly Layer[],
  settings: AutoloadSettings,
  report: Report,
): Waiting<Autoloaded> {
  const found = new Map<Layer, AutoloadedExport[]>();
  const modules = modulesOf(layers);
  const reader = new BlockReader(settings, report);
  for (const [index, layer] of report.errorCount === 0 ? layers.entries() : []) {
    const block = child(layer.tree, 'autoload');
    if (block && !layers.slice(index + 1).some((later) => discards(later, layer, modules))) {
      found.set(layer, yield* reader.read(block));
    }
  }
  const hasScans = [...found.values()].some((finds) => finds.some(({ identity }) => identity));
  const { settled, withheldTags } = hasScans
    ? settleScans(layers, found, modules, settings.source())
    : { settled: found, withheldTags: new Map() };

  const writer = new ServiceWriter(report);
  const services = new Map(
    [...withSecondIds(settled, layers, settings.replaced)].map(([layer, finds]) => [
      layer,
      writer.write(finds),
    ]),
  );
  const expanded = layers.flatMap((written) => {
    const layer = withFirstIds(written, writer.secondIds);
    const [block, finds] = [child(layer.tree, 'autoload'), services.get(written)];
    return block && finds ? withFinds(layer, mapTree(block, finds)) : layer;
  });
  // Some services are missing now, and each use of one would only repeat the mistake.
  if (report.errorCount > 0) report.mute('unknown-service', 'unused-override');
  return { layers: expanded, scanned: writer.scanned, withheldTags, secondIds: writer.secondIds };
}

/** Adds the layer of found services. A `$replace` of all `services` moves to it, so that it removes only earlier files' services. */
function withFinds(layer: Layer, finds: Tree): Layer[] {
  const section = child(layer.tree, 'services');
  const isEdited = section !== undefined && editOf(section) !== undefined;
  const services = isEdited ? mapTree(finds, [['$replace', finds]]) : finds;
  const found: Layer = {
    ...layer,
    isAutoloaded: true,
    tree: mapTree(finds, [['services', services]]),
    brokenServices: new Set<string>(),
  };
  if (!isEdited) return [found, layer];
  const own = withoutEdit(section) ?? mapTree(section, []);
  return [found, { ...layer, tree: mapTree(layer.tree, [...entriesOf(layer.tree), ['services', own]]) }];
}

/** Blocks add up, unless a later one says `$replace` or `$remove`. That never reaches another module's blocks. */
function discards({ tree: later }: Layer, { tree: earlier }: Layer, modules: Modules): boolean {
  const block = child(later, 'autoload');
  const edit = block && editOf(block);
  if (!edit || edit.name === '$append') return false;
  const [inner, outer] = [earlier.at.origin.namespace, later.at.origin.namespace];
  return isWithin(inner, outer) && modules.around(inner) === modules.around(outer);
}

/** Turns the finds of one block after another into the settings of services. */
class ServiceWriter {
  readonly scanned = new Map<Tree, string>();
  readonly secondIds = new Map<string, string>();

  constructor(private readonly report: Report) {}

  write(finds: readonly AutoloadedExport[]): Map<string, Tree> {
    const services = new Map<string, Tree>();
    const firsts = new Map<string, AutoloadedExport>();
    for (const find of finds) {
      const { id, entry } = find;
      const [first, earlier] = [firsts.get(id), services.get(id)];
      if (first && earlier && first.file.real === find.file.real && first.exported === find.exported) {
        services.set(id, this.#merge(earlier, find));
      } else if (first) {
        const message = `${targetText(first)} and ${targetText(find)} would both be the service "${id}"`;
        const hint = 'Rename one, add one to "excludes", or give their entries different prefixes.';
        this.report.error('bad-value', entry.at, message, hint);
      } else if (!isServiceId(id) || !isDottedName(find.exported)) {
        const message = `${targetText(find)} would be the service "${id}", which is not a valid id`;
        this.report.error('bad-value', entry.at, message, 'Rename the export, or give the entry a "prefix".');
      } else {
        firsts.set(id, find);
        services.set(id, this.#settings(find));
        if (find.secondId !== undefined && !find.isPatch)
          services.set(find.secondId, this.#alias(find, find.secondId));
      }
    }
    return services;
  }

  #settings(find: AutoloadedExport): Tree {
    const { from, shared } = find.entry;
    const target: Tree = { kind: 'scalar', value: targetText(find), at: from.at, keyAt: from.keyAt };
    this.#note(target, find);
    return mapTree({ ...target, keyAt: from.at }, find.isPatch ? shared : [['target', target], ...shared]);
  }

  #alias({ entry, id }: AutoloadedExport, secondId: string): Tree {
    const { at } = entry.from;
    this.secondIds.set(qualify(at.origin.namespace, secondId), qualify(at.origin.namespace, id));
    return { kind: 'scalar', value: `@${id}`, at, keyAt: at };
  }

  /** The `service` keys of both entries, with their tags added up. */
  #merge(earlier: Tree, find: AutoloadedExport): Tree {
    const keys = new Map(find.entry.shared);
    const tags = keys.get('tags');
    if (tags)
      keys.set('tags', {
        ...tags,
        kind: 'list',
        items: [...itemsOf(child(earlier, 'tags')), ...itemsOf(tags)],
      });
    const target = child(earlier, 'target');
    if (target) this.#note(target, find);
    return (
      mergeTrees(mergeTrees(undefined, earlier, this.report), mapTree(earlier, keys), this.report) ?? earlier
    );
  }

  #note(target: Tree, { identity, id, entry }: AutoloadedExport): void {
    if (identity !== undefined) this.scanned.set(target, qualify(entry.from.at.origin.namespace, id));
  }
}
