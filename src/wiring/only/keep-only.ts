import { shortestPath } from '../../data/graph.js';
import type { Advice } from '../../errors/advice.js';
import type { Report } from '../../errors/report.js';
import { suggestSpelling } from '../../errors/suggest.js';
import type { Plan, ServiceDefinition } from '../../plan/plan.js';
import { nameOf, outsideScopeOf, type Part, type ServiceNode, type Wiring } from '../wiring.js';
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

/** Each id in `only` must be a service. It is marked `eager`, so that `start()` builds it, unless it needs a scope. */
export function markNamed({ byId, absent }: Wiring, { ids, leftOut, isTrimmed }: Part, report: Report): void {
  for (const id of ids) {
    const node = byId.get(id);
    if (node) {
      if (!needsScope(node)) node.definition = { ...node.definition, eager: true };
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

/** Whether a service has no instance until a scope opens: it is scoped, or is a transient that needs a scoped service. */
function needsScope(start: ServiceNode): boolean {
  const isTransient = ({ definition }: ServiceNode): boolean => definition.scope === 'transient';
  const isScoped = (node: ServiceNode): boolean =>
    node.definition.scope !== 'singleton' && !isTransient(node) && (node === start || !outsideScopeOf(node));
  const next = (node: ServiceNode): ServiceNode[] =>
    isTransient(node) ? node.injected.map(({ to }) => to) : [];
  return shortestPath(start, isScoped, next) !== undefined;
}
