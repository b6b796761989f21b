import { addToGroup } from '../../data/plain-data.js';
import type { Condition } from './read-choices.js';

const MOST_COMBINATIONS = 64;

/**
 * The ways in which open choices can come out, each as the ids that it leaves out. Choices that read different
 * things can come out in any way together, so their cases stand side by side. Only those that read the same thing
 * are told apart: a loop through one's `memory` and another's `redis` is none.
 */
export function combinations(conditions: ReadonlyMap<string, Condition>): ReadonlySet<string>[] {
  const namesBySubject = new Map<string, string[]>();
  for (const { subject, name } of conditions.values()) addToGroup(namesBySubject, subject, name);
  const shared = [...namesBySubject]
    .map(([subject, names]) => ({ subject, names: [...new Set(names)], count: names.length }))
    .filter(({ names, count }) => names.length > 1 && count > names.length);

  // Where there are too many, the subjects step through their names together. A container checks its own in full.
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
