import type { Advice } from '../../errors/advice.js';
import type { Report } from '../../errors/report.js';
import { suggestSpelling } from '../../errors/suggest.js';
import type { Plan, ServiceDefinition } from '../../plan/plan.js';
import { nameOf, type Part, type Wiring } from '../wiring.js';
import { findNeeded, type NeededSettings } from './find-needed.js';

/** Splits the services of a plan into those that `only` keeps, and the part's record of the others. */
export function keepOnly(
  plan: Plan,
  only: readonly string[],
  settings: NeededSettings,
): { services: ServiceDefinition[]; part: Part } {
  const ids = only.map((id) => id.normalize());
  const needed = findNeeded(plan, ids, settings);
  const services = plan.services.filter((service) => needed.has(nameOf(service)));
  const leftOut = plan.services.filter((service) => !needed.has(nameOf(service)));
  return { services, part: { ids, leftOut, isTrimmed: plan.only !== undefined } };
}

/** Each id in `only` must be a service. It is marked `eager`, so that `start()` builds it. */
export function markNamed({ byId, absent }: Wiring, { ids, leftOut, isTrimmed }: Part, report: Report): void {
  for (const id of ids) {
    const node = byId.get(id);
    if (node) {
      // A request service has no instance until a scope opens.
      if (node.definition.scope !== 'request') node.definition = { ...node.definition, eager: true };
      continue;
    }
    const condition = absent.get(id);
    const otherwise = isTrimmed
      ? 'This plan was itself made with "only". Make it again with this id too.'
      : 'Name a service of the config.';
    const hint = (): Advice =>
      condition === undefined
        ? suggestSpelling(id, [...byId.keys(), ...leftOut.map(nameOf)], otherwise)
        : 'Make the condition true, or name another service.';
    const problem = condition === undefined ? 'is not declared' : `exists only when ${condition} is true`;
    report.error('unknown-service', { path: 'only' }, `"only" names "${id}", which ${problem}`, hint);
  }
}
