import { isPlainArray, isPlainObject, mapValues } from '../../data/plain-data.js';
import { type Cast, isScalar, type Unknown } from '../../plan/value.js';
import { fallbackOf, type Linked, type ServiceNode } from '../../wiring/wiring.js';

const CAST_TYPES: Record<Cast, string | undefined> = {
  int: 'number',
  number: 'number',
  bool: 'boolean',
  set: 'boolean',
  list: 'string[]',
  json: undefined,
};

/** The type of a `${…}` that has not been read, if its form tells. */
export function lookupType({ of }: Unknown): string | undefined {
  if (of.kind === 'env' && of.cast) return CAST_TYPES[of.cast];
  if (of.kind === 'env') return of.envSchema === undefined ? 'string' : undefined;
  return of.kind === 'text' || of.kind === 'file' || of.kind === 'path' ? 'string' : undefined;
}

/** The name of the variable, if `value` is a `${env?:…}`, which is `undefined` when that is unset. */
export function optionalVariable(value: Linked): string | undefined {
  if (isScalar(value) || Array.isArray(value) || value.kind !== 'unknown') return undefined;
  return value.of.kind === 'env' && value.of.optional ? value.of.name : undefined;
}

export function hasOptionalVariable(value: Linked): boolean {
  const items = Array.isArray(value) ? value : Object.values(entriesIn(value) ?? {});
  return optionalVariable(value) !== undefined || items.some(hasOptionalVariable);
}

/** The lists and mappings inside a literal, in the form that written ones have. */
export function unfold(value: Linked): Linked {
  if (isScalar(value) || Array.isArray(value) || value.kind !== 'literal') return value;
  const wrap = (item: unknown): Linked => ({ kind: 'literal', value: item });
  const data = value.value;
  if (isPlainArray(data)) return data.map(wrap);
  if (isPlainObject(data)) return { kind: 'map', entries: mapValues(data, wrap) };
  return isScalar(data) ? data : value;
}

/** The entries of a value that is a mapping. */
export function entriesIn(written: Linked): Readonly<Record<string, Linked>> | undefined {
  const value = unfold(written);
  return isScalar(value) || Array.isArray(value) || value.kind !== 'map' ? undefined : value.entries;
}

/** The arguments one by one, or `undefined` if only the run can tell how many there are. A scalar has been reported. */
export function argumentsOf(args: Linked): Linked[] | undefined {
  const value = unfold(args);
  if (value === undefined) return [];
  if (Array.isArray(value)) return value;
  return isScalar(value) || value.kind === 'unknown' ? undefined : [value];
}

/** Whether a failure can leave the service `undefined`. A partial's policy is about its calls. */
export function mayBeIgnored(node: ServiceNode): boolean {
  const steps = new Set([node]);
  for (const step of steps) {
    const { partial, policy, implementation } = step.definition;
    if (partial) continue;
    if (policy?.ignore) return true;
    const next = implementation.kind === 'alias' ? step.injected.at(-1)?.to : fallbackOf(step);
    for (const other of step.cases?.values() ?? [next ?? step]) steps.add(other);
  }
  return false;
}
