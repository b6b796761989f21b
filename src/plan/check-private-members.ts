import type { Modules } from '../data/modules.js';
import { adviceText } from '../errors/advice.js';
import { describePrivate, exportAdvice } from '../errors/private-service.js';
import type { Report } from '../errors/report.js';
import type { PrivateMember } from './autowire/reason.js';
import { asksToBeBuilt, type Plan, type ServiceDefinition } from './plan.js';
import { referredNames } from './referred-names.js';

/**
 * Warns of a private service that an autowired list in another module would have taken, and that nothing uses.
 * Such a service, a guard for example, was probably meant for that list.
 */
export function checkPrivateMembers(
  members: readonly PrivateMember[],
  plan: Plan,
  modules: Modules,
  report: Report,
): void {
  if (members.length === 0) return;
  const params: ServiceDefinition = {
    id: 'params',
    scope: 'singleton',
    implementation: { kind: 'value', value: plan.params },
  };
  const used = new Set([...plan.services, params].flatMap((service) => referredNames(service).ids));
  for (const service of plan.services)
    if (service.tags?.length || asksToBeBuilt(service)) used.add(service.caseOf?.id ?? service.id);
  const places = new Map(plan.services.map(({ id, at }) => [id, at]));

  for (const { id, service, parameter, namespace } of members) {
    const module = modules.hiding(id, namespace);
    if (!module || used.has(id)) continue;
    // One warning for each service is enough.
    used.add(id);
    const message = `${describePrivate(id, module)} and nothing uses it, though it fits the list "${parameter}" of "${service}"`;
    const advice = exportAdvice(id, module);
    const text = `${adviceText(advice)}\n  If it is not meant for that list, remove it, or give "${service}" a "bind" for "${parameter}".`;
    report.warn(
      'private-service',
      places.get(id),
      message,
      typeof advice === 'string' ? text : { ...advice, text },
    );
  }
}
