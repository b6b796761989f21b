import { IMPLEMENTATION_KEYS } from '../../data/service-keys.js';
import { child, type Tree } from '../tree.js';
import type { Patch } from './declarations.js';
import { hasImplementation, sets } from './merge-trees.js';

/** The patch that gave a service an implementation, and the later ones that changed its keys. */
export type ImplementationPatches = [Patch, ...Patch[]];

/**
 * Splits a service's patches wherever one brings a new implementation, earliest first.
 * `inheritsOne` tells whether an `extends` names a service that has an implementation.
 */
export function splitAtImplementations(
  [first, ...later]: readonly [Patch, ...Patch[]],
  inheritsOne: (parent: Tree) => boolean,
): { earlier: ImplementationPatches[]; last: ImplementationPatches } {
  let run: ImplementationPatches = [first];
  const earlier: ImplementationPatches[] = [];
  const runSets = (key: string): boolean => run.some(({ keys }) => sets(keys, key));
  const isNew = ({ keys, isReset }: Patch): boolean => {
    if (isReset) return true;
    // `select` or `cases` over a select changes that select.
    if ((sets(keys, 'select') || sets(keys, 'cases')) && runSets('select')) return false;
    if (hasImplementation(keys) || (sets(keys, 'select') && sets(keys, 'cases'))) return true;
    const parent = child(keys, 'extends');
    return parent !== undefined && [...IMPLEMENTATION_KEYS, 'select'].some(runSets) && inheritsOne(parent);
  };
  for (const patch of later) {
    if (isNew(patch)) {
      earlier.push(run);
      run = [patch];
    } else {
      run.push(patch);
    }
  }
  return { earlier, last: run };
}
