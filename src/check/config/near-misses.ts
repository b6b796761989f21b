import { formatPlace } from '../../errors/diagnostic.js';
import { quoteList } from '../../errors/suggest.js';
import type { LoadedConfig } from '../../load-config.js';
import { writtenEntry } from '../../plan/autoload/patches.js';
import { placeOfService, withKeys } from '../../plan/autowire/report-problems.js';
import { reasonsOfUsable, warnOfChoice } from './choices.js';

/** Why a collection is not filled, and the change that would have it filled. */
const UNFILLED = {
  shape: ['autowiring fills only a plain array', 'Make it an array of one type, with no default'],
  default: ['autowiring keeps a default value', 'Remove the default'],
  object: ['its optional object is left out', 'Make the object required'],
  member: ['its options are left out', 'Write "args" for the options'],
} as const;

/** Warns of each list and optional parameter that leaves out a service which nearly fits. */
export function warnOfNearMisses(loaded: LoadedConfig): void {
  loaded.review?.warnOfNearMisses(reasonsOfUsable(loaded), loaded.report);
}

/** Warns of a collection that autowiring does not fill, such as `guards: Guard[] = []`, though there are services for it. */
export function warnOfUnfilledCollections(loaded: LoadedConfig): void {
  for (const reason of reasonsOfUsable(loaded)) {
    for (const { slot, ids, isList, member } of loaded.review?.collectionsOf(reason) ?? []) {
      const cause = !isList ? 'shape' : reason.step === 'default' ? 'default' : 'object';
      const [why, change] = UNFILLED[member === undefined ? cause : 'member'];
      const where = member === undefined ? '' : ` in its member "${member}"`;
      warnOfChoice(
        loaded,
        { ...reason, slot },
        {
          problem: `does not get ${quoteList(ids)}${where}, because ${why}`,
          advice: `${change}, or say what it gets`,
          offered: isList && member === undefined ? ids : undefined,
        },
      );
    }
  }
}

/** Warns of a member of a destructured `Pick` that keeps its default, though the service that it is picked from has it. */
export function warnOfUnusedMembers(loaded: LoadedConfig): void {
  for (const { service: id, parameter, at, unusedMember } of reasonsOfUsable(loaded)) {
    const service = loaded.config.services.get(id);
    if (unusedMember === undefined || !service) continue;
    const wired = { id, service, written: writtenEntry(service) };
    loaded.report.warn(
      'ambiguous',
      placeOfService(wired),
      `"${id}" keeps the default of "${parameter}" (${formatPlace(at)}), and does not get '${unusedMember}'`,
      `Say what it gets: ${withKeys(wired, `bind: { ${parameter}: '${unusedMember}' }`)}`,
    );
  }
}
