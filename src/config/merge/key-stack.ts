import { LIMITS } from '../../data/limits.js';
import { SERVICE_KEYS } from '../../data/service-keys.js';
import type { Report } from '../../errors/report.js';
import { entriesOf, keyPlaceOf, mapTree, pickKeys, type Tree } from '../tree.js';
import { walkTree } from '../walk-tree.js';
import { editsValue, hasImplementation, mergeTrees } from './merge-trees.js';

/** Lays a service's own keys over those that it shares with others. */
export class KeyStack {
  /** How many values have been copied, since a small config can share a large tree among many services. */
  #copied = 0;

  constructor(private readonly report: Report) {}

  /** `bases` and `own` are each earliest first. The result has the file position of the first of `own`. */
  merge(bases: readonly Tree[], own: readonly Tree[], path: string): Tree {
    let merged: Tree | undefined;
    for (const base of bases) {
      this.count(base, path);
      merged = this.#lay(merged, base, path);
    }
    const [first] = own;
    merged &&= first && mapTree(first, entriesOf(merged));
    for (const keys of own) merged = this.#lay(merged, keys, path);
    return merged as Tree;
  }

  /** A `target`, `value` or `provided` replaces whichever of the three is below it. */
  #lay(below: Tree | undefined, keys: Tree, path: string): Tree | undefined {
    const gives = (key: string): boolean =>
      SERVICE_KEYS.get(key)?.topic === 'implementation' && !(key === 'value' && editsValue(keys));
    const base = below && hasImplementation(keys) ? pickKeys(below, (key) => !gives(key)) : below;
    return mergeTrees(base, keys, this.report, path, 'call');
  }

  /** Counts one more copy of `shared` towards the limit. */
  count(shared: Tree, path: string): void {
    walkTree(shared, () => {
      this.#copied++;
    });
    if (this.#copied <= LIMITS.values) return;
    const message = 'With its shared keys written out, the config expands to more than 1,000,000 values';
    this.report.error(
      'limit',
      keyPlaceOf(shared, path),
      message,
      'Make what is shared a service with a "value".',
    );
    this.report.throwIfErrors();
  }
}
