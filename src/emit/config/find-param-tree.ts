import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { child, type Tree } from '../../config/tree.js';
import { childIn, followPath, splitPath } from '../../data/key-path.js';
import { SERVICE_ARGUMENT } from '../../wiring/evaluate/find-param.js';

/** What `keys` lead to in `tree`. A key may hold dots. A scalar ends the search: it may stand for a mapping. */
export function followTree(
  tree: Tree | undefined,
  keys: readonly string[],
  open: (tree: Tree) => Tree | undefined = (inner) => child(inner, '$literal') ?? inner,
): { tree: Tree; rest: readonly string[] } | undefined {
  if (!tree) return undefined;
  const { node, rest } = followPath(tree, keys, (holder, key) => {
    const opened = open(holder);
    if (opened?.kind === 'list') return childIn(opened.items, key);
    const found = child(opened, key);
    return found && { child: found };
  });
  return rest.length === 0 || node.kind === 'scalar' ? { tree: node, rest } : undefined;
}

/** Where the config writes what `${path}` names, with the keys that lead there from the top of a file. */
export function findParamTree(
  config: MergedConfig,
  path: string,
): { tree: Tree; keys: string[] } | undefined {
  const keys = splitPath(path);
  const [, id = '', argument = ''] = SERVICE_ARGUMENT.exec(path) ?? [];
  const inService = followTree(config.services.get(id)?.settings, splitPath(`args${argument}`));
  const found = inService ?? followTree(config.params, keys);
  if (!found) return undefined;
  return {
    tree: found.tree,
    keys: [...(inService ? [] : ['params']), ...keys.slice(0, keys.length - found.rest.length)],
  };
}
