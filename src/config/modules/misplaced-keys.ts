// A key under `services` or `params` that was meant for a module, and does not reach it, changes nothing in silence.
import { isWithin, type Modules } from '../../data/modules.js';
import { qualify } from '../../data/namespaces.js';
import { formatPlace } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { directiveOf, editOf, isListEdit, withoutEdit } from '../edits.js';
import type { Layer } from '../read-layers.js';
import { child, entriesOf, keyPlaceOf, type Tree } from '../tree.js';

/** A service or a param that one layer sets. */
interface Setting {
  /** The key directly under `services` or `params`. */
  key: string;
  /** Its whole name, as the layer writes it. */
  name: string;
  fullName: string;
  written: Tree;
  layer: Layer;
}

export function warnOfMisplacedKeys(layers: readonly Layer[], modules: Modules, report: Report): void {
  const params = settingsIn('params', layers, modules);
  warnOfEarlyParams(params, modules, report);
  warnOfPrefixedKeys('params', params, modules, report);
  warnOfPrefixedKeys('services', settingsIn('services', layers, modules), modules, report);
}

function settingsIn(section: 'params' | 'services', layers: readonly Layer[], modules: Modules): Setting[] {
  const settings: Setting[] = [];
  for (const layer of layers) {
    const add = (key: string, name: string, written: Tree): void => {
      if (section === 'params' && written.kind === 'map' && !editOf(written) && !directiveOf(written)) {
        for (const [inner, tree] of written.entries) add(key, `${name}.${inner}`, tree);
      } else {
        settings.push({
          key,
          name,
          fullName: modules.fullKey(name, layer.tree.at.origin.namespace),
          written,
          layer,
        });
      }
    };
    const tree = child(layer.tree, section);
    for (const [key, written] of entriesOf(tree && withoutEdit(tree))) add(key, key, written);
  }
  return settings;
}

/** A file that sets a module's param before the module is imported loses to the module's own value. */
function warnOfEarlyParams(params: readonly Setting[], modules: Modules, report: Report): void {
  const setFromOutside = new Map<string, Tree>();
  for (const { fullName, written, layer } of params) {
    const owner = modules.ownerOf(fullName)?.namespace;
    if (!owner) continue;
    const early = setFromOutside.get(fullName);
    if (!isWithin(layer.tree.at.origin.namespace, owner)) {
      // An `$append` that comes too early has a warning of its own.
      if (!isListEdit(written)) setFromOutside.set(fullName, written);
    } else if (early && !isListEdit(written)) {
      setFromOutside.delete(fullName);
      report.warn(
        'bad-value',
        keyPlaceOf(early, `params.${fullName}`),
        `"${fullName}" is set before the module "${owner}" is loaded, so the value at ${formatPlace(keyPlaceOf(written))} replaces it`,
        `Import the module "${owner}" before this file, or in it.`,
      );
    }
  }
}

/** In a module, a key gets the module's prefix even if it has one already, unless it is that of an imported module. */
function warnOfPrefixedKeys(
  section: string,
  settings: readonly Setting[],
  modules: Modules,
  report: Report,
): void {
  const firsts = new Map(settings.toReversed().map((setting) => [setting.fullName, setting]));
  for (const { key, name, fullName, written, layer } of firsts.values()) {
    const { namespace } = layer.tree.at.origin;
    const module = key.includes('.') && !layer.isAutoloaded && modules.around(namespace);
    if (!module) continue;
    const short = name.startsWith(`${module.name}.`) ? name.slice(module.name.length + 1) : undefined;
    const meant = short === undefined ? name : qualify(module.namespace, short);
    const owner = modules.ownerOf(meant);
    if (meant === fullName || !owner || !firsts.has(meant)) continue;
    if (section === 'services' && modules.hiding(meant, namespace)) continue;
    const hint =
      short === undefined
        ? `To change "${meant}", import the module "${owner.namespace}" in this file. Otherwise give this key another name.`
        : `Write it without the name of the module, as "${short}".`;
    const message = `In the module "${module.name}", this key is "${fullName}", so it does not change "${meant}"`;
    report.warn('bad-value', keyPlaceOf(written, `${section}.${fullName}`), message, hint);
  }
}
