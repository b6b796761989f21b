import { mergeTrees } from '../config/merge/merge-trees.js';
import { readObjectTree } from '../config/parse/read-tree.js';
import { toData, type Tree } from '../config/tree.js';
import { isPlainObject } from '../data/plain-data.js';
import { Report } from '../errors/report.js';
import { checkArgument } from '../modules/option-rules.js';

/**
 * Lays each config over the ones before it, as the container does with layers: mappings merge, lists and scalars
 * replace, and `$replace`, `$append` and `$remove` say otherwise. It changes none of them, and resolves no `${…}`.
 */
export function mergeConfigs(...configs: (object | null | undefined)[]): Record<string, unknown> {
  const given = configs.filter((config) => config !== null && config !== undefined);
  for (const config of given) checkArgument('configs to merge', config, ['plain objects', isPlainObject]);
  const tree = mergeToTree(given, process.cwd());
  return (tree ? toData(tree) : {}) as Record<string, unknown>;
}

/** Throws a `ConfigError` for a malformed edit, or for a config that is too large or holds itself. */
export function mergeToTree(configs: readonly unknown[], dir: string): Tree | undefined {
  const report = new Report();
  let merged: Tree | undefined;
  for (const config of configs) {
    const tree = readObjectTree(config, { dir, namespace: '' }, report);
    if (tree) merged = mergeTrees(merged, tree, report);
  }
  report.throwIfErrors();
  return merged;
}
