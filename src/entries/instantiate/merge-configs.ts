import { mergeTrees } from '../../config/merge/merge-trees.js';
import { childOfTree, setPaths } from '../../config/merge/merge-params-by-path.js';
import { readObjectTree } from '../../config/parse/read-object.js';
import { entriesOf, mapTree, toData, type Tree } from '../../config/tree.js';
import { followPath, isPath, splitPath } from '../../data/key-path.js';
import { isPlainObject } from '../../data/plain-data.js';
import { Report } from '../../errors/report.js';
import { passOn } from '../../errors/warn.js';
import { checkArgument } from '../../targets/option-rules.js';

/**
 * Lays each config over the ones before it, as the container does with layers: mappings merge, lists and scalars
 * replace, and `$replace`, `$append` and `$remove` say otherwise. It changes none of them, and resolves no `${…}`.
 */
export function mergeConfigs(...configs: (object | null | undefined)[]): Record<string, unknown> {
  const given = configs.filter((config) => config !== null && config !== undefined);
  for (const config of given) checkArgument('configs to merge', config, ['plain objects', isPlainObject]);
  const report = new Report();
  const merger = new ConfigMerger(process.cwd(), report);
  for (const config of given) merger.add(config);
  passOn(report);
  return (toData(merger.tree) ?? {}) as Record<string, unknown>;
}

/** Merges config objects. It reports a malformed edit, and a config that is too large or holds itself. */
export class ConfigMerger {
  #merged: Tree | undefined;

  constructor(
    private readonly dir: string,
    private readonly report: Report,
  ) {}

  get tree(): Tree {
    const at = { origin: { dir: this.dir, namespace: '' }, start: 0, end: 0 };
    return this.#merged ?? { kind: 'scalar', value: undefined, at };
  }

  add(config: object | undefined): this {
    const tree = this.#read(config);
    if (tree) this.#merged = mergeTrees(this.#merged, tree, this.report);
    return this;
  }

  /** Like {@link add}, but a key that leads into the config is a path. Any other, such as `group.id`, is a key. */
  override(config: object | undefined): this {
    const tree = this.#read(config);
    if (!tree) return this;
    const entries = [...entriesOf(tree)];
    const paths = new Map(entries.filter(([key]) => isPath(key) && this.#leadsInside(key)));
    const plain = mapTree(
      tree,
      entries.filter(([key]) => !paths.has(key)),
    );
    this.#merged = setPaths(mergeTrees(this.#merged, plain, this.report), [...paths], this.report, '');
    return this;
  }

  #leadsInside(path: string): boolean {
    const { node, keys } = followPath(this.#merged, splitPath(path), childOfTree);
    return path.endsWith(']') || keys.length > 1 || (keys.length === 1 && node?.kind !== 'scalar');
  }

  #read(config: object | undefined): Tree | undefined {
    return config && readObjectTree(config, { dir: this.dir, namespace: '' }, this.report, () => true);
  }
}
