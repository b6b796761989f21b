import { formatPlace } from '../../errors/diagnostic.js';
import type { LoadedConfig } from '../../load-config.js';
import { writtenEntry } from '../../plan/autoload/patches.js';
import { placeOfService, withKeys } from '../../plan/autowire/report-problems.js';
import { reasonsOfUsable } from './choices.js';

/** Warns of each list and optional parameter that leaves out a service which nearly fits. */
export function warnOfNearMisses(loaded: LoadedConfig): void {
  loaded.review?.warnOfNearMisses(reasonsOfUsable(loaded), loaded.report);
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
