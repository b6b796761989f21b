import { followPath, isPath, splitPath } from '../../data/key-path.js';
import type { Modules } from '../../data/modules.js';
import type { Report } from '../../errors/report.js';
import type { Layer } from '../read-layers.js';
import { child, keyPlaceOf, mapTree, scalarOf, type Tree } from '../tree.js';
import { mergeTrees } from './merge-trees.js';
import { setPaths } from './merge-params-by-path.js';

export interface MergedParams {
  params: Tree | undefined;
  /** By the namespace whose params they describe. */
  paramsSchemas: Map<string, Tree>;
}

/** Lays a layer's `params` and `paramsSchema` over those of the layers before it. */
export function mergeParams(config: MergedParams, { tree }: Layer, modules: Modules, report: Report): void {
  const { namespace } = tree.at.origin;
  const schema = child(tree, 'paramsSchema');
  if (schema) {
    const merged = mergeTrees(config.paramsSchemas.get(namespace), schema, report, 'paramsSchema');
    if (merged) config.paramsSchemas.set(namespace, merged);
    else config.paramsSchemas.delete(namespace);
  }

  const params = child(tree, 'params');
  if (params?.kind !== 'map') return;
  // A top-level `db.url` is the same param as `url` inside `db`.
  const entries = [...params.entries];
  const paths = entries.filter(([key]) => isPath(key));
  const plain = entries.filter(([key]) => !isPath(key));
  // In a module, a mapping under the name of a module that it imports sets that module's params.
  const foreign = plain.filter(
    ([key, value]) =>
      namespace !== '' && value.kind === 'map' && modules.fullKey(`${key}.`, namespace) === `${key}.`,
  );
  const own: Tree = mapTree(
    params,
    plain.filter((entry) => !foreign.includes(entry)),
  );
  const prefix = namespace === '' ? [] : namespace.split('.');
  const patch = prefix.reduceRight((inner, key) => mapTree(params, [[key, inner]]), own);
  if (foreign.length > 0)
    config.params = mergeTrees(config.params, mapTree(params, foreign), report, 'params');
  for (const [key, value] of paths) checkSetOnce(params, key, value, report);
  config.params = setPaths(
    mergeTrees(config.params, patch, report, 'params'),
    paths.map(([key, value]) => [modules.fullKey(key, namespace), value]),
    report,
    'params',
  );
}

/** A dotted key that clashes with another spelling in the same file is a duplicate key. */
function checkSetOnce(params: Tree, key: string, value: Tree, report: Report): void {
  if (value.at.origin.file === undefined) return;
  const others = (tree: Tree, name: string): { child: Tree } | undefined => {
    const found = tree === params && name === key ? undefined : child(tree, name);
    return found && { child: found };
  };
  const { node: other, rest } = followPath(params, splitPath(key), others);
  if (scalarOf(other) === null || (other.kind === 'map' && (rest.length > 0 || value.kind === 'map'))) return;
  const hint = `Keep one. The other is on line ${String(keyPlaceOf(other).line)}.`;
  report.error('syntax', keyPlaceOf(value, `params.${key}`), `The param "${key}" is set twice`, hint);
}
