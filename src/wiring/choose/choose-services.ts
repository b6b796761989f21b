import { addToGroup } from '../../data/plain-data.js';
import { keysWhere, type KeysWith } from '../../data/service-keys.js';
import type { Report } from '../../errors/report.js';
import type { ServiceDefinition } from '../../plan/plan.js';
import type { Evaluator } from '../evaluate/evaluator.js';
import { type Condition, readSelect, readWhen } from './read-choices.js';

const IDENTITY_KEYS = keysWhere(({ topic }) => topic === 'identity') as KeysWith<{ topic: 'identity' }>[];

/** What `when` and `select` have decided, and what they have left open. */
export interface Choices {
  /** The ids that `when` left out, each with its condition as it was written. */
  absent: Map<string, string>;
  /** The condition of each service or case that could not be decided because no variables were read, by id. */
  conditions: Map<string, Condition>;
  /** The tags of cases and of services with `when`. Such a tag may be empty without being misspelt. */
  conditionalTags: Set<string>;
  /** The services and cases that another choice would have, not evaluated. */
  unchosen: ServiceDefinition[];
}

/** The services of one container, or of every container that a plan could give. */
export interface Chosen extends Choices {
  services: ServiceDefinition[];
}

export interface ChoiceSettings {
  evaluator: Evaluator;
  /** Whether variables are read. If not, every service and case stays, to be checked. */
  decides: boolean;
  /** The `values` option. */
  values: ReadonlyMap<string, unknown>;
}

/** Applies `when`, `select` and `values`. Nothing else is evaluated, so what is left out needs no variables. */
export function chooseServices(
  declared: readonly ServiceDefinition[],
  { evaluator, decides, values }: ChoiceSettings,
  report: Report,
): Chosen {
  const chosen: Chosen = {
    services: [],
    absent: new Map(),
    conditions: new Map(),
    conditionalTags: new Set(),
    unchosen: [],
  };
  const casesById = new Map<string, ServiceDefinition[]>();
  for (const service of declared) if (service.caseOf) addToGroup(casesById, service.caseOf.id, service);

  const add = (service: ServiceDefinition): void => {
    const { id, implementation, when } = service;
    const exists = when && readWhen(service, when, evaluator, report);
    if (exists && !decides && exists.answer !== true)
      chosen.conditions.set(id, { subject: exists.subject, name: 'true' });

    if (decides && exists?.answer === false) {
      chosen.absent.set(id, when?.text ?? '');
      chosen.unchosen.push(service, ...(casesById.get(id) ?? []));
    } else if (values.has(id)) chosen.services.push(bare(service));
    else if (decides && exists && exists.answer === undefined) chosen.services.push(undecided(service));
    else if (implementation.kind !== 'select') chosen.services.push(service);
    else addSelect(service, implementation);
  };

  const addSelect = (select: ServiceDefinition, choice: Parameters<typeof readSelect>[1]): void => {
    const { id, when } = select;
    const cases = casesById.get(id) ?? [];
    const { subject, answer } = readSelect(select, choice, cases, evaluator, report);
    if (decides) {
      chosen.services.push(answer ? { ...answer, id, when } : undecided(select));
      for (const one of cases) if (one !== answer) chosen.unchosen.push(one);
      return;
    }
    // Like an alias, it has no instance of its own.
    chosen.services.push({ ...select, scope: 'transient', tags: cases.flatMap(({ tags = [] }) => tags) });
    for (const one of cases) {
      chosen.services.push(one);
      chosen.conditions.set(one.id, { subject, name: one.caseOf?.name ?? '' });
    }
  };

  for (const service of declared) {
    if (!service.caseOf) add(service);
    if (service.when ?? service.caseOf)
      for (const { name } of service.tags ?? []) chosen.conditionalTags.add(name);
  }
  return chosen;
}

/** What is left of a service that `values` replaces: nothing that would need a variable or a module. */
function bare(service: ServiceDefinition): ServiceDefinition {
  const { id, at, scope } = service;
  const identity = Object.fromEntries(IDENTITY_KEYS.map((key) => [key, service[key]]));
  return { ...identity, id, at, scope, implementation: { kind: 'provided' } };
}

/** A placeholder for a service whose `when` or `select` failed or awaits a resolver. It prevents follow-up errors. */
function undecided(service: ServiceDefinition): ServiceDefinition {
  return { ...bare(service), scope: 'singleton', decorates: undefined, isBroken: true };
}
