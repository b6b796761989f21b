import { quoteList } from '../../errors/suggest.js';
import { type GivenIds, listGiven, type LockedService, type LockedServices } from './lock.js';

/** One way in which the wiring differs from its lock, in words. */
export interface LockDifference {
  id: string;
  message: string;
}

export function findDifferences(locked: LockedServices, now: LockedServices): LockDifference[] {
  return [...new Set([...now.keys(), ...locked.keys()])].flatMap((id) =>
    describeChanges(locked.get(id), now.get(id)).map((change) => ({ id, message: `"${id}" ${change}` })),
  );
}

/** Each change is a clause that follows the service's id. */
function describeChanges(locked: LockedService | undefined, now: LockedService | undefined): string[] {
  if (!now) return ['is no longer a service'];
  if (!locked) return ['is a new service'];
  const changes: string[] = [];
  if (now.target !== locked.target) changes.push(`is now ${now.target}, and was ${locked.target}`);
  if (now.scope !== locked.scope && now.scope !== undefined && locked.scope !== undefined)
    changes.push(`now has the scope ${now.scope}, and had ${locked.scope}`);
  if (now.conditional !== locked.conditional) changes.push(describeWhen(locked, now));
  const before = renameSlots(locked.gets, now);
  for (const slot of new Set([...now.gets.keys(), ...before.keys()]))
    changes.push(...describeSlot(slot, listGiven(before.get(slot)), listGiven(now.gets.get(slot))));
  return changes;
}

function describeWhen(locked: LockedService, now: LockedService): string {
  if (now.conditional === 'never') return 'is now turned off by "when: false"';
  if (locked.conditional === 'never') return 'is no longer turned off by "when: false"';
  return now.conditional ? 'now has a "when"' : 'no longer has a "when"';
}

/** Gives an argument that was written out the name of the parameter that autowiring now fills in its place. */
function renameSlots(locked: ReadonlyMap<string, GivenIds>, now: LockedService): Map<string, GivenIds> {
  const renamed = new Map(locked);
  for (const [slot, place] of now.places ?? []) {
    // A mapping as the whole of `args` is the first argument.
    const written = [place, place.replace(/^args\[0\]\./, 'args.')].find((name) => renamed.has(name));
    if (written === undefined || renamed.has(slot) || now.gets.has(written)) continue;
    renamed.set(slot, renamed.get(written) ?? []);
    renamed.delete(written);
  }
  return renamed;
}

function describeSlot(slot: string, locked: readonly string[], now: readonly string[]): string[] {
  const lost = subtract(locked, now);
  const gained = subtract(now, locked);
  if (locked.length === 1 && now.length === 1 && lost.length === 1)
    return [`now gets ${quoteList(now)} instead of ${quoteList(locked)} in "${slot}"`];
  const changes = [
    ...lost.map((id) => (now.includes(id) ? `gets "${id}" less often` : `no longer gets "${id}"`)),
    ...gained.map((id) => (locked.includes(id) ? `now gets "${id}" once more` : `now gets "${id}"`)),
  ].map((change) => `${change} in "${slot}"`);

  const keptBefore = subtract(locked, lost);
  const keptNow = subtract(now, gained);
  const moved = keptNow.findIndex((id, index) => id !== keptBefore[index]);
  if (moved !== -1)
    changes.push(`now gets "${keptNow[moved] ?? ''}" before "${keptBefore[moved] ?? ''}" in "${slot}"`);
  return changes;
}

/** `list` without one occurrence for each item of `other`. */
function subtract(list: readonly string[], other: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const id of other) counts.set(id, (counts.get(id) ?? 0) + 1);
  return list.filter((id) => {
    const count = counts.get(id) ?? 0;
    counts.set(id, count - 1);
    return count <= 0;
  });
}
