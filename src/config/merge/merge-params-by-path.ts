import { byDepth, childIn, type End, keysToSet } from '../../data/key-path.js';
import { isObjectLike } from '../../data/plain-data.js';
import { childPath } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { directiveOf, isRemoval } from '../edits.js';
import { child, keyPlaceOf, mapTree, type Tree } from '../tree.js';
import { mapChildren } from '../walk-tree.js';
import { mergeTrees } from './merge-trees.js';

/** A path, and the value to merge there. */
export type Assignment = readonly [path: string, value: Tree];

/** How a path reads a tree. It goes into a `$literal`, and into no other directive. */
export function childOfTree(tree: Tree | undefined, key: string): { child: Tree } | undefined {
  const opened = tree && withoutLiteral(tree);
  if (opened?.kind === 'list') return childIn(opened.items, key);
  const found = opened && directiveOf(opened) ? undefined : child(opened, key);
  return found && { child: found };
}

/**
 * Merges each value at its path in `base`, which is used up as by `mergeTrees`. Every index is that of the item
 * before any was removed. `section` is what messages call `base`.
 */
export function setPaths(
  base: Tree | undefined,
  assignments: readonly Assignment[],
  report: Report,
  section: string,
): Tree | undefined {
  const removes = ([, value]: Assignment): boolean => isRemoval(value);
  const ordered = [
    ...assignments.filter((one) => !removes(one)).sort(([a], [b]) => byDepth(a, b)),
    ...assignments.filter(removes).sort(([a], [b]) => byDepth(b, a) || lastNumberOf(b) - lastNumberOf(a)),
  ];
  let result = base;
  for (const [path, value] of ordered) {
    const keys = keysToSet<Tree | undefined>(result, path, childOfTree, endOf);
    if (Array.isArray(keys)) {
      result = mergeAt(result, keys, value, report, section);
    } else {
      const at = keyPlaceOf(value, childPath(section, path));
      report.error('bad-value', at, `"${path}" ${keys.problem}`, keys.hint);
    }
  }
  return result;
}

function lastNumberOf(path: string): number {
  return Number(/[.[](\d+)\]?$/.exec(path)?.[1] ?? 0);
}

function endOf(tree: Tree | undefined): End {
  const opened = tree && withoutLiteral(tree);
  if (!opened) return { kind: 'other' };
  if (opened.kind === 'list') return { kind: 'list', length: opened.items.length };
  if (opened.kind === 'map') return { kind: directiveOf(opened) ? 'opaque' : 'other' };
  const { value, at } = opened;
  const isLookup = typeof value === 'string' && !at.origin.isData && /^@|\$\{/.test(value);
  return { kind: isLookup || isObjectLike(value) ? 'opaque' : 'other' };
}

function mergeAt(
  base: Tree | undefined,
  keys: readonly string[],
  value: Tree,
  report: Report,
  path: string,
): Tree | undefined {
  const [key, ...rest] = keys;
  if (key === undefined) return mergeTrees(base, value, report, path);
  const opened = base && withoutLiteral(base);
  const inner = childOfTree(opened, key)?.child;
  if (opened?.kind === 'list') {
    const index = Number(key);
    const item = mergeAt(inner, rest, value, report, childPath(path, index));
    return { ...opened, items: opened.items.toSpliced(index, 1, ...(item ? [item] : [])) };
  }
  if (opened?.kind === 'map' && inner && rest.length > 0) {
    const merged = mergeAt(inner, rest, value, report, childPath(path, key));
    if (merged) (opened.entries as Map<string, Tree>).set(key, merged);
    return opened;
  }
  const patch = keys.reduceRight((held, name) => mapTree(value, [[name, held]]), value);
  return mergeTrees(opened, patch, report, path);
}

/** What a `$literal` holds, marked as data, so that it stays data beside whatever is merged into it. */
function withoutLiteral(tree: Tree): Tree {
  const directive = directiveOf(tree);
  return directive?.name === '$literal' ? asData({ ...directive.operand, keyAt: tree.keyAt }) : tree;
}

function asData(tree: Tree): Tree {
  return { ...mapChildren(tree, asData), at: { ...tree.at, origin: { ...tree.at.origin, isData: true } } };
}
