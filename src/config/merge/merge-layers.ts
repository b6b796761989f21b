import { LIMITS } from '../../data/limits.js';
import { addToGroup } from '../../data/plain-data.js';
import type { Report } from '../../errors/report.js';
import { didYouMean } from '../../errors/suggest.js';
import { qualify } from '../../errors/namespaces.js';
import { checkEdit, editOf, withoutEdit } from '../edits.js';
import type { MergedService } from './merged-service.js';
import { hasImplementation, mergeSettings, mergeTrees } from './merge-trees.js';
import type { Layer } from '../read-layers.js';
import { child, entriesOf, keyPlaceOf, mapTree, scalarOf, textOf, type Tree } from '../tree.js';

export type { MergedService };

/** All layers as one. Each value still knows the file and line that set it. */
export interface MergedConfig {
  params: Tree | undefined;
  /** A mistake in `params` has been reported. */
  hasBrokenParams?: boolean;
  /** By the namespace whose params they describe. */
  paramsSchemas: Map<string, Tree>;
  services: Map<string, MergedService>;
  /** The `abstract` ones, which are not services. */
  templates: Map<string, MergedService>;
}

export function mergeLayers(layers: readonly Layer[], report: Report): MergedConfig {
  const config: MergedConfig = { params: undefined, paramsSchemas: new Map(), services: new Map(), templates: new Map() };
  for (const layer of layers) {
    mergeParams(config, layer, report);
    config.hasBrokenParams ||= layer.hasBrokenParams;
    mergeServices(config.services, layer, report);
  }
  return config;
}

function mergeParams(config: MergedConfig, { tree }: Layer, report: Report): void {
  const { namespace } = tree.at.origin;
  const schema = child(tree, 'paramsSchema');
  if (schema) {
    const merged = mergeTrees(config.paramsSchemas.get(namespace), schema, report, 'paramsSchema');
    if (merged) config.paramsSchemas.set(namespace, merged);
    else config.paramsSchemas.delete(namespace);
  }

  const params = child(tree, 'params');
  if (params?.kind !== 'map') return;
  const apply = (path: string, value: Tree): void => {
    const keys = path === '' ? [] : path.split('.');
    const patch = keys.reduceRight((inner, key) => mapTree(value, [[key, inner]]), value);
    config.params = mergeTrees(config.params, patch, report, 'params');
  };
  // A top-level `db.url` is the same param as `url` inside `db`.
  const isDotted = (key: string): boolean => /^[^.]+(\.[^.]+){1,20}$/.test(key);
  const entries = [...params.entries];
  apply(
    namespace,
    mapTree(
      params,
      entries.filter(([key]) => !isDotted(key)),
    ),
  );
  const dotted = entries.filter(([key]) => isDotted(key));
  for (const [key, value] of dotted) checkSetOnce(params, key, value, report);
  if (dotted.length > 0) apply(namespace, nest(params, dotted));
}

/** A dotted key that clashes with another spelling in the same file is a duplicate key. */
function checkSetOnce(params: Tree, key: string, value: Tree, report: Report): void {
  if (value.at.origin.file === undefined) return;
  const keys = key.split('.');
  for (let count = 1; count < keys.length; count++) {
    let other = child(params, keys.slice(0, count).join('.'));
    for (const inner of keys.slice(count)) if (other?.kind === 'map') other = child(other, inner);
    if (!other || scalarOf(other) === null || (other.kind === 'map' && value.kind === 'map')) continue;
    const hint = `Keep one. The other is on line ${String(keyPlaceOf(other).line)}.`;
    report.error('syntax', keyPlaceOf(value, `params.${key}`), `The param "${key}" is set twice`, hint);
  }
}

/** Turns dotted keys into nested mappings. */
function nest(like: Tree, entries: readonly (readonly [string, Tree])[]): Tree {
  const nested = new Map<string, Tree>();
  const groups = new Map<string, [string, Tree][]>();
  for (const [key, value] of entries) {
    const dot = key.indexOf('.');
    if (dot === -1) nested.set(key, value);
    else addToGroup(groups, key.slice(0, dot), [key.slice(dot + 1), value]);
  }
  for (const [key, group] of groups) {
    nested.set(key, nest(group[0]?.[1] ?? like, [...entriesOf(nested.get(key)), ...group]));
  }
  return mapTree(like, nested);
}

function mergeServices(services: Map<string, MergedService>, layer: Layer, report: Report): void {
  const { namespace } = layer.tree.at.origin;
  const section = child(layer.tree, 'services');
  if (!section || !checkEdit(section, 'services', report)) return;
  if (editOf(section)) {
    for (const id of services.keys()) if (id.startsWith(qualify(namespace, ''))) services.delete(id);
  }
  for (const [name, written] of entriesOf(withoutEdit(section))) {
    const id = qualify(namespace, name).normalize();
    if (!checkEdit(written, `services.${id}`, report)) continue;
    const earlier = services.get(id);
    const isBroken = layer.brokenServices.has(name);
    const content = withoutEdit(written);
    const isAlias = textOf(content) !== undefined;
    const replaces = isAlias || hasImplementation(content);
    if (!earlier && !replaces && !isBroken) reportNothingToPatch(id, written, services, report);

    const base = editOf(written) ? undefined : earlier?.settings;
    const patch = content && isAlias ? mapTree(content, [['value', content]]) : written;
    const settings = mergeSettings(
      base,
      isBroken && scalarOf(content) === null ? mapTree(written, []) : patch,
      report,
      `services.${id}`,
    );
    if (!settings) {
      services.delete(id);
      continue;
    }
    services.set(id, {
      settings,
      isAlias: replaces
        ? isAlias && textOf(content) !== '???'
        : base !== undefined && earlier?.isAlias === true,
      isBroken: isBroken || (!replaces && (earlier?.isBroken ?? true)),
      addedByOverride: earlier?.addedByOverride ?? (layer.isOverride && replaces),
    });
    if (services.size > LIMITS.services) {
      const hint = 'Split it into several containers.';
      report.error(
        'limit',
        keyPlaceOf(written, `services.${id}`),
        'The config declares more than 25,000 services',
        hint,
      );
      report.throwIfErrors();
    }
  }
}

function reportNothingToPatch(
  id: string,
  written: Tree,
  services: ReadonlyMap<string, MergedService>,
  report: Report,
): void {
  const at = keyPlaceOf(written, `services.${id}`);
  if (editOf(written)?.name === '$remove') {
    const message = `"${id}" is removed, but no earlier layer declares it`;
    report.error('unknown-service', at, message, () => didYouMean(id, services.keys(), 'Delete this entry.'));
  } else {
    const message = `"${id}" has no "target", "value" or "provided", and no earlier layer declares it`;
    report.error('unknown-service', at, message, () =>
      didYouMean(id, services.keys(), 'Add one of those keys.'),
    );
  }
}
