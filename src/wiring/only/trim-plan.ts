import { versionOfPlan } from '../../plan/plan-version.js';
import { mapDefinition, type Plan, type ServiceDefinition, type Value } from '../../plan/plan.js';
import { type LeafOf, type Lookup, lookupsIn, mapLeaves, partsIn } from '../../plan/value.js';
import { ParamFinder, SERVICE_ARGUMENT } from '../evaluate/find-param.js';
import { variablesReadBy } from '../evaluate/list-variables.js';
import { nameOf } from '../wiring.js';
import { findNeeded } from './find-needed.js';

/**
 * A plan that holds only the services that `only` names, and all that they could need, so that a compiled module
 * imports nothing else. It keeps every branch of their `when` and `select`, and each container then chooses its own.
 */
export function trimPlan(plan: Plan, only: readonly string[]): Plan {
  const ids = only.map((id) => id.normalize());
  const needed = findNeeded(plan, ids, { outside: undefined, values: new Map() });
  const finder = new ParamFinder(plan);
  /** The services whose arguments a `${services.id.args}` reads. */
  const read = new Set<string>();

  const trim = (value: Value): Value =>
    mapLeaves<LeafOf<Value>, LeafOf<Value>>(value, (leaf) => {
      // An inline service in a param that nothing here uses would still be imported.
      if (leaf.kind === 'inline')
        return needed.has(leaf.service.id) ? { ...leaf, service: mapDefinition(leaf.service, trim) } : null;
      for (const id of servicesReadBy(leaf, finder)) read.add(id);
      return leaf;
    });

  const params = trim(plan.params);
  const services = plan.services
    .filter((service) => needed.has(nameOf(service)))
    .map((service) => mapDefinition(service, trim));
  for (const id of read) {
    const source = needed.has(id) ? undefined : plan.services.find((service) => service.id === id);
    if (source) services.push(placeholder(id, trim(source.args)));
  }
  if (plan.modules) for (const id of namesakesOf(services, plan)) services.push(placeholder(id));
  const trimmed: Plan = { ...plan, only: ids, params, services };
  if (plan.envSchemas) {
    const gone = plan.services.filter((service) => !needed.has(nameOf(service)));
    trimmed.trimmedVariables = [...(plan.trimmedVariables ?? []), ...variablesReadBy(gone, plan).keys()];
  }
  return { ...trimmed, version: versionOfPlan(trimmed, plan.version) };
}

function servicesReadBy(leaf: LeafOf<Value>, finder: ParamFinder): string[] {
  const isText = leaf.kind === 'text';
  const isLookup = ['param', 'env', 'file', 'path', 'resolver'].includes(leaf.kind);
  const parts = isText ? partsIn(leaf) : isLookup ? [leaf as Lookup] : [];
  return lookupsIn(parts).flatMap((lookup) => {
    const path = lookup.kind === 'param' ? finder.find(lookup.path, lookup.namespace)?.path : undefined;
    return SERVICE_ARGUMENT.exec(path ?? '')?.[1] ?? [];
  });
}

/**
 * The left-out services that share their last name with one that is `kept`. A module's container must still
 * know of its own `log`, or it would give the app's `log` in its place.
 */
function namesakesOf(kept: readonly ServiceDefinition[], plan: Plan): string[] {
  const lastName = (id: string): string => id.slice(id.lastIndexOf('.') + 1);
  const ids = new Set(kept.map(nameOf));
  const names = new Set([...ids].map(lastName));
  return [...new Set(plan.services.map(nameOf))].filter((id) => !ids.has(id) && names.has(lastName(id)));
}

/** Holds the id of a service that is left out, and any arguments that another service reads. No container keeps it. */
function placeholder(id: string, args?: Value): ServiceDefinition {
  const definition: ServiceDefinition = { id, scope: 'singleton', implementation: { kind: 'provided' } };
  return args === undefined ? definition : { ...definition, args };
}
