import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { child } from '../../config/tree.js';
import { addToGroup } from '../../data/plain-data.js';
import { adviceText } from '../../errors/advice.js';
import { describePrivate, exportAdvice } from '../../errors/private-service.js';
import { quoteList } from '../../errors/suggest.js';
import type { Report } from '../../errors/report.js';
import type { SourceReader } from '../../source/source-reader.js';
import type { Candidates } from './candidates.js';
import { losersOf } from './losers.js';
import { NearMisses } from './near-misses.js';
import { type AutowireProblem, describeParameter, noService } from './problems.js';
import type { TargetReader } from './read-targets.js';
import {
  type AutowiringReview,
  type Loser,
  type NearMiss,
  type PrivateMember,
  type Reason,
  type UnfilledCollection,
} from './reason.js';
import { placeOfService, type WiredService, withKeys } from './report-problems.js';
import { unfilledCollections } from './unfilled-collections.js';
import { UnreadableServices } from './unreadable-services.js';

const HINTS: Record<NearMiss['kind'], string> = {
  copy: 'Make both import the same copy. Or give the service a "type"',
  narrower: 'To take every type argument, write "any" in its place. Or give the service a "type"',
  generic: 'Give the service a "type" that is an alias with those type arguments',
  list: 'Make each of its items a service',
  missing:
    'Move that package to "dependencies", or run "wirefile compile" where it is installed. Or give the service a "type"',
  unreadable: 'Give the service a "type"',
  untyped: 'Give the service a "type"',
};

/** Takes a second look at what autowiring chose: which services lost, and which nearly fitted. */
export class Review implements AutowiringReview {
  readonly #nearMisses: NearMisses;

  constructor(
    private readonly config: MergedConfig,
    private readonly wired: ReadonlyMap<string, WiredService>,
    private readonly candidates: () => Candidates,
    targets: TargetReader,
    private readonly source: SourceReader,
  ) {
    this.#nearMisses = new NearMisses(candidates, new UnreadableServices(config, targets, source), source);
  }

  losersOf(reason: Reason): Loser[] {
    const near = this.#nearMissesOf(reason).filter(({ kind }) => kind !== 'untyped');
    return [...losersOf(reason, this.config, this.candidates()), ...near.map(({ id, why }) => ({ id, why }))];
  }

  collectionsOf(reason: Reason): UnfilledCollection[] {
    return unfilledCollections(reason, this.config, this.candidates, this.source);
  }

  warnOfNearMisses(reasons: Iterable<Reason>, report: Report, only?: NearMiss['kind']): void {
    // A service about which nothing is known would be a near miss of every list, so it is mentioned once.
    const mentioned = new Set<string>();
    for (const reason of reasons) {
      const { step, slot } = reason;
      const mayGetLess = step === 'all' || step === 'optional' || step === 'null';
      if (!mayGetLess && (!slot.isOptional || reason.ids.length === 0)) continue;
      const byKind = new Map<NearMiss['kind'], NearMiss[]>();
      for (const miss of this.#nearMissesOf(reason)) {
        // An optional parameter that is filled lacks nothing, unless the service that was meant is from another copy.
        if ((!mayGetLess && miss.kind !== 'copy') || (only && miss.kind !== only)) continue;
        if (this.#isSettled(miss) || (miss.kind === 'untyped' && mentioned.has(miss.id))) continue;
        mentioned.add(miss.id);
        addToGroup(byKind, miss.kind, miss);
      }
      for (const misses of byKind.values()) this.#warn(reason, misses, report);
    }
  }

  /** The services that lists would have taken, if they were not private to other modules. */
  privateMembersOf(reasons: Iterable<Reason>): PrivateMember[] {
    if (this.config.modules.all.length === 0) return [];
    return [...reasons].flatMap(({ step, search, service, parameter }) => {
      if (step !== 'all' || !search) return [];
      const { type, consumer } = search;
      const hidden = this.candidates()
        .privateOnes(type, consumer)
        .filter(({ uncertainty }) => !uncertainty);
      return hidden.map(({ id }) => ({ id, service, parameter, namespace: consumer.namespace }));
    });
  }

  /** An error that no service fits a parameter, with the services that nearly do. */
  withNearMisses(problem: AutowireProblem): AutowireProblem {
    const { search } = problem;
    if (!search) return problem;
    const { type, consumer, slot, form } = search;
    const [hidden] = this.candidates()
      .privateOnes(type, consumer)
      .filter(({ uncertainty }) => !uncertainty);
    const module = hidden && this.config.modules.hiding(hidden.id, consumer.namespace);
    if (module) {
      const advice = exportAdvice(hidden.id, module);
      const text = `${describePrivate(hidden.id, module)}. ${adviceText(advice)}`;
      const hint = typeof advice === 'string' ? text : { ...advice, text };
      return { ...problem, hint, keys: undefined, fix: undefined, hasNearMisses: true };
    }
    const relatives = type.kind === 'named' ? this.candidates().relatives(type, consumer) : [];
    const misses = this.#nearMisses
      .find(search, slot.name)
      .filter(({ kind }) => kind !== 'narrower' && kind !== 'untyped');
    const near = [
      ...misses.map(({ id, why }) => ({ id, why: `"${id}" nearly fits, but ${why}.` })),
      ...relatives.map(({ id, type: { text } }) => ({
        id,
        why: `"${id}" is ${text}, and type arguments must match.`,
      })),
    ];
    if (near.length === 0) return problem;
    const { hint, keys, fix } = noService(slot, search, form, near);
    return { ...problem, hint, keys, fix: problem.fix && fix, hasNearMisses: true };
  }

  #nearMissesOf({ search, slot, ids }: Reason): NearMiss[] {
    return search ? this.#nearMisses.find(search, slot.name).filter(({ id }) => !ids.includes(id)) : [];
  }

  /** A `type` on the service says what it is. */
  #isSettled({ id }: NearMiss): boolean {
    return child(this.config.services.get(id)?.settings, 'type') !== undefined;
  }

  #warn(
    { service, parameter, slot, search, ids }: Reason,
    misses: readonly NearMiss[],
    report: Report,
  ): void {
    const [first, second] = misses;
    const wired = this.wired.get(service);
    if (!first || !wired) return;
    const candidates = misses.map(({ id }) => id);
    const why = second
      ? `, which nearly fit. As for "${first.id}", ${first.why}`
      : `, which nearly fits: ${first.why}`;
    const message = `"${service}" takes ${describeParameter(slot)}, and does not get ${quoteList(candidates)}${why}`;
    const isList = search?.isList === true && first.kind !== 'list';
    const references = (isList ? [...ids, ...candidates] : [first.id]).map((id) => `'@${id}'`).join(', ');
    const keys = `bind: { ${slot.name ?? parameter}: ${isList ? `[${references}]` : references} }`;
    const hint = `${HINTS[first.kind]}, or say what the parameter gets: ${withKeys(wired, keys)}`;
    report.warn('ambiguous', placeOfService(wired), message, hint, {
      kind: 'near-miss',
      service,
      parameter,
      candidates,
    });
  }
}
