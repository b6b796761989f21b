import { isWithin, Modules } from '../../data/modules.js';
import { addToGroup } from '../../data/plain-data.js';
import { Report } from '../../errors/report.js';
import { referredNames } from '../../plan/referred-names.js';
import type { Plan, ServiceDefinition } from '../../plan/plan.js';
import { chooseServices } from '../choose/choose-services.js';
import { Evaluator } from '../evaluate/evaluator.js';
import type { OutsideValues } from '../evaluate/outside-values.js';
import { nameOf } from '../wiring.js';

export interface NeededSettings {
  /** Without it no variable is read, so what any `when` or `select` could need is needed. */
  outside: OutsideValues | undefined;
  values: ReadonlyMap<string, unknown>;
}

/**
 * The ids that `only` names, and all that they need: by a reference, a tag or a decorator, lazily too. The ids of inline
 * services are among them. It evaluates no other service, so it reads none of their variables.
 */
export function findNeeded(
  plan: Plan,
  only: readonly string[],
  { outside, values }: NeededSettings,
): Set<string> {
  // Mistakes are reported later, when the services that are kept are wired.
  const report = new Report();
  const evaluator = new Evaluator(plan, outside, report);
  const definitions = new Map<string, ServiceDefinition[]>();
  const tagged = new Map<string, string[]>();
  const decorators = new Map<string, string[]>();
  for (const service of plan.services) {
    addToGroup(definitions, nameOf(service), service);
    for (const { name } of service.tags ?? []) addToGroup(tagged, name, nameOf(service));
    if (service.decorates) addToGroup(decorators, service.decorates.id, nameOf(service));
  }
  const choose = (id: string): ServiceDefinition[] =>
    chooseServices(definitions.get(id) ?? [], { evaluator, decides: outside !== undefined, values }, report)
      .services;
  // The chosen case of a `select` may lack a tag that another case has.
  const carries = (id: string, tag: string): boolean => {
    const chosen = choose(id);
    return (
      chosen.length === 0 ||
      chosen.some(({ tags, isBroken }) => isBroken ?? tags?.some(({ name }) => name === tag))
    );
  };

  const modules = new Modules(plan.modules);
  const moduleOf = (id: string): string => modules.ownerOf(id)?.namespace ?? '';
  const needed = new Set<string>();
  /** `module` is where the service is needed from, since a module's decorator of an outside service applies only there. */
  const need = (id: string, module: string): void => {
    needed.add(id);
    // An object from the `values` option is never decorated.
    for (const decorator of values.has(id) ? [] : (decorators.get(id) ?? [])) {
      const applies = [moduleOf(id), module].some((one) => isWithin(one, moduleOf(decorator)));
      if (applies && !needed.has(decorator)) need(decorator, module);
    }
  };

  for (const id of only) need(id, '');
  const collected = new Set<string>();
  for (const id of needed) {
    const module = moduleOf(id);
    for (const service of choose(id)) {
      const { ids, tags, inlineIds } = referredNames(evaluator.service(service));
      for (const other of [...ids, ...inlineIds]) need(other, module);
      for (const tag of tags.filter((name) => !collected.has(`${module} ${name}`))) {
        collected.add(`${module} ${tag}`);
        for (const member of tagged.get(tag) ?? []) if (carries(member, tag)) need(member, module);
      }
    }
  }
  return needed;
}
