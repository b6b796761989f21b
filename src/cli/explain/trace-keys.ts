import { directiveOf, editOf, withoutEdit } from '../../config/edits.js';
import { isInternalTag } from '../../config/merge/service-list.js';
import { isDefault, keyPlaceOf, type Tree } from '../../config/tree.js';
import { someInTree } from '../../config/walk-tree.js';
import { isObjectLike } from '../../data/plain-data.js';
import { followTree } from '../../emit/config/find-param-tree.js';
import { childPath, formatPlace } from '../../errors/diagnostic.js';
import type { LoadedConfig } from '../../load-config.js';

/** One value, and the layer that set it. */
export interface KeyTrace {
  key: string;
  /** As the `config` command writes it. */
  value: unknown;
  source: string;
  /** Why the service has it, where the service's own keys do not say it. */
  why?: string;
  /** Where earlier layers had set it, latest first. */
  overrides: string[];
}

/** A value of the merged config, with the keys that lead to it. */
export interface TracedValue {
  tree: Tree;
  /** What the writer made of `tree`. */
  data: unknown;
  /** What the reader is shown as its name. */
  label: string;
  /** The keys that lead to it from the top of a file, with dots split. */
  keys: readonly string[];
  /** The `why` of what holds it. */
  why?: string;
  /** The outermost list that holds it. */
  list?: Tree;
}

export function sourceOf(tree: Tree): string {
  const { file, line } = keyPlaceOf(tree);
  if (file !== undefined) return formatPlace({ file, line });
  return tree.at.origin.isData ? '--set' : '--options';
}

/** Each value at or under `traced`, with its tree. */
export function traceKeys(
  traced: TracedValue,
  loaded: Pick<LoadedConfig, 'layers' | 'config' | 'reasons'>,
): (KeyTrace & { tree: Tree })[] {
  const { tree, data, label, keys } = traced;
  // A parameter that is left out is told of with the reasons.
  if (loaded.reasons.has(tree) && tree.kind === 'scalar' && tree.value === undefined) return [];
  if (keys.at(-2) === 'tags' && typeof data === 'string' && isInternalTag(data)) return [];
  const why = whyAutowired(tree, loaded.reasons) ?? (isDefault(tree) ? 'from defaults' : traced.why);
  const children = childrenOf(tree, data);
  if (children.length === 0) {
    return [
      {
        key: label,
        value: data,
        source: sourceOf(tree),
        why,
        overrides: overridden(traced, loaded),
        tree,
      },
    ];
  }
  const list = traced.list ?? (tree.kind === 'list' ? tree : undefined);
  return children.flatMap(([key, item]) => {
    const inner = (data as Record<string | number, unknown>)[key];
    const path = [...keys, ...String(key).split('.')];
    return traceKeys(
      { tree: item, data: inner, label: childPath(label, key), keys: path, why, list },
      loaded,
    );
  });
}

function whyAutowired(tree: Tree, reasons: LoadedConfig['reasons']): string | undefined {
  const step = reasons.get(tree)?.step;
  if (step !== 'bind') return step && 'autowired';
  return isDefault(tree) ? 'from "bind" in defaults' : 'from "bind"';
}

/** A directive is one value, except that an inline service has keys of its own. */
function childrenOf(tree: Tree, data: unknown): (readonly [string | number, Tree])[] {
  if (tree.kind === 'scalar' || !isObjectLike(data) || Object.hasOwn(data, '$literal')) return [];
  if (tree.kind === 'list') return [...tree.items.entries()];
  if ((directiveOf(tree)?.name ?? '$inline') !== '$inline') return [];
  return [...tree.entries].filter(([key]) => Object.hasOwn(data, key));
}

function overridden(
  { tree, keys, list }: TracedValue,
  { layers, config }: Pick<LoadedConfig, 'layers' | 'config'>,
): string[] {
  const [section = '', ...path] = keys;
  const winner = sourceOf(tree);
  const sources = layers.flatMap((layer) => {
    const { namespace } = layer.tree.at.origin;
    // A module writes the services and params of a module that it imports by their full names.
    const isInFull = config.modules.fullKey(path.join('.'), namespace) === path.join('.');
    const prefix = isInFull ? [] : namespace.split('.');
    if (prefix.some((name, index) => name !== path[index])) return [];
    // What `$append` adds has other indexes in the merged list, and overrides nothing.
    const open = (inner: Tree): Tree | undefined =>
      editOf(inner)?.name === '$append' ? undefined : withoutEdit(inner);
    const found = followTree(layer.tree, [section, ...path.slice(prefix.length)], open);
    const written = found?.rest.length === 0 ? withoutEdit(found.tree) : undefined;
    if (!written || sourceOf(written) === winner) return [];
    // An item that an edit has moved to another index is not overridden by the one that took its place.
    return list && someInTree(list, ({ at }) => at === written.at) ? [] : [sourceOf(written)];
  });
  return [...new Set(sources)].reverse();
}
