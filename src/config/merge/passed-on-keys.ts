// What a service takes from elsewhere. `own` is the patch that starts its present implementation.
import { child, pickKeys, type Tree } from '../tree.js';
import type { Patch } from './declarations.js';
import { hasImplementation, keptKeys, sets } from './merge-trees.js';
import { scopeOf } from './merged-service.js';

const NOT_INHERITED = new Set(['tags', 'decorates', 'abstract']);
const NOT_FOR_CASES = new Set(['select', 'when', 'abstract']);

/** They say how a target is called. */
const TARGET_KEYS = new Set(['args', 'argsSchema', 'kind', 'partial', 'cache', 'policy', 'autowire', 'bind']);

/** From the service that it `extends`. A `select` is an implementation, so it gives way to one of its own. */
export function inheritedKeys(parent: Tree, own: Patch, isCase: boolean): Tree {
  const keeps = (key: string): boolean => {
    if (key === 'select' && hasImplementation(own.keys)) return false;
    return !NOT_INHERITED.has(key) && !(isCase && NOT_FOR_CASES.has(key));
  };
  return fitting(pickKeys(parent, keeps), own);
}

/** For a case, from beside its `select`. */
export function keysForCase(beside: Tree, own: Patch): Tree {
  const shared = pickKeys(beside, (key) => !NOT_FOR_CASES.has(key));
  return own.isAlias ? keptKeys(shared, own.keys) : fitting(shared, own);
}

/** From the implementation that it replaces. A double that needs no scope needs no `outsideScope`. */
export function survivingKeys(earlier: Tree, own: Patch): Tree {
  const kept = keptKeys(earlier, own.keys);
  const leavesScope = child(own.keys, 'scope') && scopeOf(own.keys) !== 'request';
  return leavesScope ? pickKeys(kept, (key) => key !== 'outsideScope') : kept;
}

/** A service that is no target does without the keys that others share for theirs. */
function fitting(shared: Tree, { keys }: Patch): Tree {
  if (!hasImplementation(keys) || sets(keys, 'target')) return shared;
  return pickKeys(shared, (key) => !TARGET_KEYS.has(key));
}
