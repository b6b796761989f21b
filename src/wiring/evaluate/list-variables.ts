import type { Place } from '../../errors/diagnostic.js';
import { Report } from '../../errors/report.js';
import type { Plan, ServiceDefinition } from '../../plan/plan.js';
import { Evaluator } from './evaluator.js';

/** The variables that these services may read, through params too, each with the first place that names it. */
export function variablesReadBy(
  services: readonly ServiceDefinition[],
  plan: Plan,
): Map<string, Place | undefined> {
  const evaluator = new Evaluator(plan, undefined, new Report());
  for (const service of services) {
    const { when, implementation } = service;
    if (when) evaluator.choice(service, when);
    if (implementation.kind === 'select') evaluator.choice(service, implementation);
    evaluator.service(service);
  }
  return evaluator.unreadVariables;
}
