import { qualify } from '../../data/namespaces.js';
import { BUILT_IN_SCOPES, isNamedScope } from '../../data/scope-names.js';
import { childPath, formatPlace } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { respell, suggestSpelling } from '../../errors/suggest.js';
import { isServiceId } from '../../targets/names.js';
import { withoutEdit } from '../edits.js';
import type { Layer } from '../read-layers.js';
import { child, entriesOf, itemsOf, keyPlaceOf, placeOf, textOf, type Tree } from '../tree.js';
import { mergeTrees } from './merge-trees.js';

/** The settings of each named scope, by name. Like tags, the names are shared by all files and modules. */
export type MergedScopes = ReadonlyMap<string, Tree>;

/** Merges the `scopes` of all layers, and reports each `scope` key that names none of them. */
export function mergeScopes(layers: readonly Layer[], report: Report): MergedScopes {
  let merged: Tree | undefined;
  for (const { tree } of layers) {
    const patch = child(tree, 'scopes');
    if (patch?.kind !== 'map') continue;
    for (const [name, settings] of patch.entries) warnOfOtherKey(name, child(merged, name), settings, report);
    merged = mergeTrees(merged, patch, report, 'scopes');
  }
  const scopes = new Map<string, Tree>();
  for (const [name, settings] of entriesOf(merged)) {
    if (isNamedScope(name.toLowerCase())) scopes.set(name, settings);
    else
      report.error(
        'schema',
        keyPlaceOf(settings, `scopes.${name}`),
        `The scope "${name}" is built in`,
        'Choose another name.',
      );
  }
  for (const { tree } of layers) checkLayer(tree, scopes, report);
  return scopes;
}

/** Two packages may choose one name by chance. The services of one would then be shared under the other's key. */
function warnOfOtherKey(name: string, earlier: Tree | undefined, later: Tree, report: Report): void {
  const [old, key] = [child(earlier, 'key'), child(later, 'key')];
  const [oldId, id] = [textOf(old), textOf(key)];
  if (!old || !key || oldId === undefined || id === undefined) return;
  const { namespace } = old.at.origin;
  if (namespace === key.at.origin.namespace || id === oldId || id === qualify(namespace, oldId)) return;
  const message = `This changes the key of the scope "${name}" to "${id}", but ${formatPlace(placeOf(old.at))} declares it with "${oldId}"`;
  const hint = `If these are two scopes, rename one. To change the key for both, write key: { $replace: ${id} }.`;
  report.warn('bad-value', placeOf(key.at, `scopes.${name}.key`), message, hint);
}

/** The JSON Schema sees one file at a time, so it cannot tell a misspelt scope from one that another file declares. */
function checkLayer(layer: Tree, scopes: MergedScopes, report: Report): void {
  const read = (tree: Tree | undefined, key: string): Tree | undefined => {
    const value = child(tree, key);
    return value && withoutEdit(value);
  };
  const checkService = (service: Tree | undefined, path: string): void => {
    const written = read(service, 'scope');
    const name = textOf(written) ?? '';
    if (written && isServiceId(name) && isNamedScope(name.toLowerCase()) && !scopes.has(name)) {
      const message = `${path}.scope must be singleton, transient or request, or a name under "scopes"`;
      const lastPart = name.slice(name.lastIndexOf('.') + 1);
      const otherwise = scopes.has(lastPart)
        ? respell(name, lastPart, { after: "A scope's name has no module's name in front." })
        : `Choose one of those, declare "${name}" under "scopes", or import the file that declares it.`;
      const hint = suggestSpelling(name, [...BUILT_IN_SCOPES, ...scopes.keys()], otherwise);
      report.error('schema', placeOf(written.at, `${path}.scope`), message, hint);
    }
    checkEach(read(service, 'cases'), `${path}.cases`);
  };
  const checkEach = (services: Tree | undefined, path: string): void => {
    for (const [id, service] of entriesOf(services)) checkService(withoutEdit(service), childPath(path, id));
  };

  checkService(read(layer, 'defaults'), 'defaults');
  for (const [index, block] of itemsOf(read(layer, 'autoload')).entries())
    checkService(read(block, 'service'), `autoload[${index}].service`);
  checkEach(read(layer, 'services'), 'services');
}
