// The keys that a service inherits from elsewhere. `own` is the patch that starts its present implementation.
import { SERVICE_KEYS } from '../../data/service-keys.js';
import { child, pickKeys, type Tree } from '../tree.js';
import type { Patch } from './declarations.js';
import { hasImplementation, keptKeys, sets } from './merge-trees.js';
import { scopeOf } from './merged-service.js';

/** The keys from the service that it `extends`. A service with its own implementation inherits no `select`. */
export function inheritedKeys(parent: Tree, own: Patch, isCase: boolean): Tree {
  const keeps = (key: string): boolean => {
    if (key === 'select' && hasImplementation(own.keys)) return false;
    return !SERVICE_KEYS.get(key)?.isNotInherited && (!isCase || reachesCases(key));
  };
  return withoutUnusedCallKeys(pickKeys(parent, keeps), own);
}

/** The keys that a case gets from beside its `select`. */
export function keysForCase(beside: Tree, own: Patch): Tree {
  const shared = pickKeys(beside, reachesCases);
  return own.isAlias ? keptKeys(shared, own.keys) : withoutUnusedCallKeys(shared, own);
}

/** The keys from the implementation that it replaces. A double that leaves the request scope drops `outsideScope`. */
export function survivingKeys(earlier: Tree, own: Patch): Tree {
  const kept = keptKeys(earlier, own.keys);
  const leavesScope = child(own.keys, 'scope') && scopeOf(own.keys) !== 'request';
  return leavesScope ? pickKeys(kept, (key) => SERVICE_KEYS.get(key)?.scope !== 'request') : kept;
}

function reachesCases(key: string): boolean {
  return SERVICE_KEYS.get(key)?.besideSelect !== 'select';
}

/** A value or a provided service calls no target, so it does not inherit the keys that say how to call one. */
function withoutUnusedCallKeys(shared: Tree, { keys }: Patch): Tree {
  if (!hasImplementation(keys) || sets(keys, 'target')) return shared;
  return pickKeys(shared, (key) => SERVICE_KEYS.get(key)?.topic !== 'call');
}
