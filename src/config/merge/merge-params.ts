import { addToGroup } from '../../data/plain-data.js';
import type { Report } from '../../errors/report.js';
import type { Layer } from '../read-layers.js';
import { child, entriesOf, keyPlaceOf, mapTree, scalarOf, type Tree } from '../tree.js';
import { mergeTrees } from './merge-trees.js';

export interface MergedParams {
  params: Tree | undefined;
  /** By the namespace whose params they describe. */
  paramsSchemas: Map<string, Tree>;
}

/** Lays a layer's `params` and `paramsSchema` over those of the layers before it. */
export function mergeParams(config: MergedParams, { tree }: Layer, report: Report): void {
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
