import { IMPLEMENTATION_KEYS } from '../../data/service-keys.js';
import { child, type Tree } from '../tree.js';
import type { Patch } from './declarations.js';
import { hasImplementation, sets } from './merge-trees.js';
import type { MergedService } from './merged-service.js';

/** The patch that gave a service an implementation, and the later ones that changed its keys. */
export type ImplementationPatches = [Patch, ...Patch[]];

/**
 * Splits a service's patches wherever one brings a new implementation, earliest first.
 * `findParent` gives the service that an `extends` names, and may pause until that service is merged.
 */
export function* splitAtImplementations<Pause>(
  [first, ...later]: readonly [Patch, ...Patch[]],
  findParent: (written: Tree) => Generator<Pause, MergedService | undefined, void>,
): Generator<Pause, { earlier: ImplementationPatches[]; last: ImplementationPatches }, void> {
  let run: ImplementationPatches = [first];
  const earlier: ImplementationPatches[] = [];
  const runSets = (key: string): boolean => run.some(({ keys }) => sets(keys, key));
  function* isNew({ keys, isReset }: Patch): Generator<Pause, boolean, void> {
    if (isReset) return true;
    // `select` or `cases` over a select changes that select.
    if ((sets(keys, 'select') || sets(keys, 'cases')) && runSets('select')) return false;
    if (hasImplementation(keys) || (sets(keys, 'select') && sets(keys, 'cases'))) return true;
    const written = child(keys, 'extends');
    if (!written || ![...IMPLEMENTATION_KEYS, 'select'].some(runSets)) return false;
    const inherited = (yield* findParent(written))?.settings;
    return hasImplementation(inherited) || sets(inherited, 'select');
  }
  for (const patch of later) {
    if (yield* isNew(patch)) {
      earlier.push(run);
      run = [patch];
    } else {
      run.push(patch);
    }
  }
  return { earlier, last: run };
}
