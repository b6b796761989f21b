import { LIMITS } from '../../data/limits.js';
import type { Modules } from '../../data/modules.js';
import { formatPlace } from '../../errors/diagnostic.js';
import { qualify } from '../../data/namespaces.js';
import { MERGING_KEYS } from '../../data/service-keys.js';
import type { Report } from '../../errors/report.js';
import { suggestSpelling } from '../../errors/suggest.js';
import { checkEdit, editOf, withoutEdit } from '../edits.js';
import { EntryIds, type ServiceEntry } from '../modules/outside-patches.js';
import type { Layer } from '../read-layers.js';
import { child, entriesOf, keyPlaceOf, mapTree, scalarOf, textOf, type Tree } from '../tree.js';
import { hasImplementation, removesMerged, sets } from './merge-trees.js';

/** What one layer writes for a service, edits and all. */
export interface Patch {
  /** An alias has its reference under `value`. */
  keys: Tree;
  isAlias: boolean;
  /** It is a `$replace`, so nothing from earlier layers is kept. */
  isReset: boolean;
  layer: Layer;
}

/** What all layers write for a service. */
export interface ServiceDeclaration {
  patches: [Patch, ...Patch[]];
  isBroken: boolean;
  addedByOverride: boolean;
}

/** Sorts the layers' `services` by id, in the order of their first mention. What was removed is left out. */
export function collectServices(
  layers: readonly Layer[],
  modules: Modules,
  report: Report,
): Map<string, ServiceDeclaration> {
  const services = new Map<string, ServiceDeclaration>();
  const entryIds = new EntryIds(layers, services, modules, report);
  for (const layer of layers) {
    const { namespace } = layer.tree.at.origin;
    const section = child(layer.tree, 'services');
    if (!section || !checkEdit(section, 'services', report)) continue;
    if (editOf(section)) {
      // Replacing the whole section leaves the services of other modules alone.
      const isOwn = (id: string): boolean =>
        id.startsWith(qualify(namespace, '')) && modules.ownerOf(id) === modules.around(namespace);
      for (const id of services.keys()) if (isOwn(id)) services.delete(id);
    }
    for (const [name, written] of entriesOf(withoutEdit(section))) {
      const patch = readPatch(written, layer);
      const declares = hasImplementation(patch?.keys) || MERGING_KEYS.some((key) => sets(patch?.keys, key));
      const entry = { name, written, layer, declares };
      const id = entryIds.idOf(entry);
      if (id !== undefined) addService(services, id, entry, patch, report);
    }
  }
  return services;
}

/** The patch that `written` is, or `undefined` if it is a removal. */
export function readPatch(written: Tree, layer: Layer): Patch | undefined {
  const content = withoutEdit(written);
  if (!content) return undefined;
  const isReset = content !== written;
  const text = textOf(content);
  if (text !== undefined) {
    return { keys: mapTree(content, [['value', content]]), isAlias: text !== '???', isReset, layer };
  }
  return {
    keys: scalarOf(content) === null ? mapTree(content, []) : content,
    isAlias: false,
    isReset,
    layer,
  };
}

function addService(
  services: Map<string, ServiceDeclaration>,
  id: string,
  { name, written, layer, declares }: ServiceEntry,
  patch: Patch | undefined,
  report: Report,
): void {
  const path = `services.${id}`;
  if (!checkEdit(written, path, report)) return;
  const earlier = services.get(id);
  const implementsIt = hasImplementation(patch?.keys);
  const isBroken = layer.brokenServices.has(name);
  if (!earlier && !declares && !isBroken && !removesMerged(written))
    reportNothingToPatch(id, written, services, report);

  if (!patch) {
    services.delete(id);
  } else if (earlier) {
    earlier.patches.push(patch);
    earlier.isBroken = isBroken || (earlier.isBroken && !implementsIt);
  } else {
    const addedByOverride = layer.isOverride && declares;
    services.set(id, { patches: [patch], isBroken: isBroken || !declares, addedByOverride });
  }
  checkServiceCount(services.size, written, path, report);
}

/** `last` is the service that made it `count`. */
export function checkServiceCount(count: number, last: Tree, path: string, report: Report): void {
  if (count <= LIMITS.services) return;
  const message = 'The config declares more than 25,000 services';
  report.error('limit', keyPlaceOf(last, path), message, 'Split it into several containers.');
  report.throwIfErrors();
}

function reportNothingToPatch(
  id: string,
  written: Tree,
  services: ReadonlyMap<string, ServiceDeclaration>,
  report: Report,
): void {
  const at = keyPlaceOf(written, `services.${id}`);
  if (editOf(written)?.name === '$remove') {
    const message = `"${id}" is removed, but no earlier layer declares it`;
    report.error(
      'unknown-service',
      at,
      message,
      () => reorderHint(id, services) ?? suggestSpelling(id, services.keys(), 'Delete this entry.'),
    );
  } else {
    const message = `"${id}" has no "target", "value" or "provided", and no earlier layer declares it`;
    const otherwise = /(^|\.)_?defaults$/.test(id)
      ? 'Keys for every target go under "defaults" at the top of the file, beside "services".'
      : 'Add one of those keys.';
    report.error(
      'unknown-service',
      at,
      message,
      () => reorderHint(id, services) ?? suggestSpelling(id, services.keys(), otherwise),
    );
  }
}

/** Hints are worked out after every layer has been read, so `services` may hold a declaration that came too late. */
function reorderHint(id: string, services: ReadonlyMap<string, ServiceDeclaration>): string | undefined {
  const later = services
    .get(id)
    ?.patches.find(({ keys }) => hasImplementation(keys) || sets(keys, 'select') || sets(keys, 'extends'));
  if (!later) return undefined;
  const place = formatPlace(keyPlaceOf(later.keys, `services.${id}`));
  return `It is declared later, at ${place}. Reorder the imports, so that this file is loaded after that one.`;
}
