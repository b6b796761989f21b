import { isPlainObject, mapValues } from '../../data/plain-data.js';
import { type Cast, isScalar, type Unknown } from '../../plan/value.js';
import { fallbackOf, type Linked, type ServiceNode } from '../../wiring/wiring.js';

const CAST_TYPES: Record<Cast, string | undefined> = {
  int: 'number',
  number: 'number',
  bool: 'boolean',
  list: 'string[]',
  json: undefined,
};

/** The type of a `${…}` that has not been read, if its form tells. */
export function lookupType({ of }: Unknown): string | undefined {
  if (of.kind === 'env') return of.cast ? CAST_TYPES[of.cast] : 'string';
  return of.kind === 'text' || of.kind === 'file' || of.kind === 'path' ? 'string' : undefined;
}

/** The lists and mappings inside a literal, in the form that written ones have. */
export function unfold(value: Linked): Linked {
  if (isScalar(value) || Array.isArray(value) || value.kind !== 'literal') return value;
  const wrap = (item: unknown): Linked => ({ kind: 'literal', value: item });
  const data = value.value;
  if (Array.isArray(data)) return data.map(wrap);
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
  const seen = new Set<ServiceNode>();
  for (let step: ServiceNode | undefined = node; step && !seen.has(step);) {
    const { partial, policy, implementation }: ServiceNode['definition'] = step.definition;
    if (partial) return false;
    if (policy?.ignore) return true;
    seen.add(step);
    step = implementation.kind === 'alias' ? step.injected.at(-1)?.to : fallbackOf(step);
  }
  return false;
}
