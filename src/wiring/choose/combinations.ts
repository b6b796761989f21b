import { addToGroup } from '../../data/plain-data.js';
import type { Condition } from './read-choices.js';

const MOST_COMBINATIONS = 64;

/**
 * The combinations of undecided `when` and `select` values to check, each as the ids that it leaves out.
 * Choices that read different values are independent, so all their cases are checked together. Choices that read the
 * same value always agree, so they are checked one value at a time: a loop through the `memory` case of one and the
 * `redis` case of the other can never occur.
 */
export function combinations(conditions: ReadonlyMap<string, Condition>): ReadonlySet<string>[] {
  const namesBySubject = new Map<string, string[]>();
  for (const { subject, name } of conditions.values()) addToGroup(namesBySubject, subject, name);
  const shared = [...namesBySubject]
    .map(([subject, names]) => ({ subject, names: [...new Set(names)], count: names.length }))
    .filter(({ names, count }) => names.length > 1 && count > names.length);

  // With too many combinations, each case is still tried once. A container checks the one that it chooses in full.
  const total = shared.reduce((product, { names }) => product * names.length, 1);
  const triesAll = total <= MOST_COMBINATIONS;
  const longest = shared.reduce((most, { names }) => Math.max(most, names.length), 1);
  return Array.from({ length: triesAll ? total : Math.min(longest, MOST_COMBINATIONS) }, (_, index) => {
    const picked = new Map<string, string | undefined>();
    let rest = index;
    for (const { subject, names } of shared) {
      picked.set(subject, names[rest % names.length]);
      if (triesAll) rest = Math.floor(rest / names.length);
    }
    const leftOut = [...conditions].filter(([, { subject, name }]) => (picked.get(subject) ?? name) !== name);
    return new Set(leftOut.map(([id]) => id));
  });
}
