// A plan takes the lowest version that can hold it. Whatever an older release would misread raises the version here.
import { keysWhere, type PlanVersion, SERVICE_KEYS } from '../data/service-keys.js';
import { hooksOf, type Plan, type ServiceDefinition, type Value } from './plan.js';
import { isScalar, isSelfId, partsIn } from './value.js';

/** The fields of a service that are no keys of a config, with the version that brought each. */
const SERVICE_FIELDS: Partial<Record<keyof ServiceDefinition, PlanVersion>> = {
  caseOf: 2,
  isScanned: 2,
  unwired: 2,
};

/** The fields at the top of a plan that version 1 lacks, with the version that brought each. */
const PLAN_FIELDS: Partial<Record<keyof Plan, PlanVersion>> = {
  scopes: 3,
  only: 3,
  envSchemas: 3,
  modules: 3,
};

const VERSIONED_FIELDS = [
  ...keysWhere(({ since }) => since !== undefined).map((key) => [key, SERVICE_KEYS.get(key)?.since]),
  ...Object.entries(SERVICE_FIELDS),
] as [keyof ServiceDefinition, PlanVersion][];

/** `ofValues` is the highest {@link versionOfLeaf} among the plan's values. */
export function versionOfPlan(plan: Plan, ofValues: PlanVersion): PlanVersion {
  let version = ofValues;
  for (const [field, since] of Object.entries(PLAN_FIELDS))
    if (plan[field as keyof Plan] !== undefined) version = later(version, since);
  for (const service of plan.services) version = later(version, versionOfService(service));
  return version;
}

/** The version that a service needs, its values aside. */
function versionOfService(definition: ServiceDefinition): PlanVersion {
  if (hooksOf(definition).some(({ timeout }) => timeout !== undefined)) return 3;
  let version: PlanVersion = definition.tags?.some(({ key }) => key !== undefined) ? 3 : 1;
  for (const [field, since] of VERSIONED_FIELDS)
    if (definition[field] !== undefined) version = later(version, since);
  return version;
}

/** The version that a directive needs, or a text with its `${…}`. */
export function versionOfLeaf(leaf: Value): PlanVersion {
  if (isScalar(leaf) || Array.isArray(leaf)) return 1;
  switch (leaf.kind) {
    case 'inline':
      return versionOfService(leaf.service);
    case 'lazy':
    case 'lazyAsync':
    case 'taggedMap':
      return leaf.as === undefined ? 1 : 2;
    case 'env':
      if (leaf.cast === 'set') return 3;
      return partsIn(leaf)
        .map(versionOfLeaf)
        .reduce(later, leaf.optional ? 2 : 1);
    case 'text':
    case 'file':
    case 'path':
      return partsIn(leaf).map(versionOfLeaf).reduce(later, 1);
    case 'resolver':
      return isSelfId(leaf) ? 3 : partsIn(leaf).map(versionOfLeaf).reduce(later, 1);
    default:
      return 1;
  }
}

export function later(one: PlanVersion, other: PlanVersion): PlanVersion {
  return one > other ? one : other;
}
