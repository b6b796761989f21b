// The id of a scanned `HTTPClient` is `hTTPClient`, which nobody would guess. So `httpClient` names it too.
import { withoutEdit } from '../../config/edits.js';
import type { Layer } from '../../config/read-layers.js';
import { child, entriesOf, mapTree } from '../../config/tree.js';
import { qualify } from '../../data/namespaces.js';
import type { AutoloadedExport } from '../autoload/find.js';
import { declaresService } from './settle-scans.js';
import { fullId } from './tell-apart.js';

/**
 * Gives each find its `secondId`, unless another service has that id. `replaced` are the ids in the `values` option.
 * The value must replace the service and not just its alias, so the two ids then change places.
 */
export function withSecondIds(
  found: ReadonlyMap<Layer, readonly AutoloadedExport[]>,
  layers: readonly Layer[],
  replaced: ReadonlySet<string>,
): ReadonlyMap<Layer, readonly AutoloadedExport[]> {
  const all = [...found.values()].flat();
  if (all.every(({ ending }) => !ending)) return found;
  const taken = new Set([...all.map(fullId), ...layers.flatMap(idsDeclaredBy)]);
  const owners = new Map<string, string>();
  const withSecondId = (find: AutoloadedExport): AutoloadedExport => {
    const { ending, entry, id } = find;
    if (!ending || !id.endsWith(ending.made)) return find;
    const secondId = id.slice(0, -ending.made.length) + ending.usual;
    const full = fullId({ entry, id: secondId });
    if (taken.has(full) || (owners.get(full) ?? id) !== id) return find;
    owners.set(full, id);
    return replaced.has(full) ? { ...find, id: secondId, secondId: id } : { ...find, secondId };
  };
  return new Map([...found].map(([layer, finds]) => [layer, finds.map(withSecondId)]));
}

/** A patch or an override of a second id is meant for the service. `secondIds` leads from each to the service's id. */
export function withFirstIds(layer: Layer, secondIds: ReadonlyMap<string, string>): Layer {
  const section = child(layer.tree, 'services');
  if (!section || secondIds.size === 0) return layer;
  const prefix = qualify(layer.tree.at.origin.namespace, '');
  const entries = entriesOf(section);
  const renamed = [...entries].map(([name, keys]) => {
    const first = secondIds.get(prefix + name)?.slice(prefix.length);
    return [first === undefined || entries.has(first) ? name : first, keys] as const;
  });
  if (renamed.every(([name]) => entries.has(name))) return layer;
  return {
    ...layer,
    tree: mapTree(layer.tree, [...entriesOf(layer.tree), ['services', mapTree(section, renamed)]]),
  };
}

/** An override that declares a second id replaces the scanned service, so it does not count. */
function idsDeclaredBy({ tree, isOverride }: Layer): string[] {
  const section = isOverride ? undefined : child(tree, 'services');
  return [...entriesOf(section && withoutEdit(section))].flatMap(([name, written]) => {
    const keys = withoutEdit(written);
    return keys && declaresService(keys) ? qualify(tree.at.origin.namespace, name) : [];
  });
}
