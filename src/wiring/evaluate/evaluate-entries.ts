import { mapValues } from '../../data/plain-data.js';
import { type Evaluated, mapDefinition, type ServiceDefinition, type Value } from '../../plan/plan.js';

type Entries<V> = Readonly<Record<string, V>>;

/** The entries of a mapping, without those whose `${env?:…}` is unset. */
export function evaluateEntries(
  written: Entries<Value>,
  evaluate: (value: Value) => Evaluated,
): Entries<Evaluated> {
  return withoutUnset(mapValues(written, evaluate), written);
}

/** A service with each of its values evaluated. Its `properties` are a mapping like any other. */
export function evaluateService(
  written: ServiceDefinition,
  evaluate: (value: Value) => Evaluated,
): ServiceDefinition<Evaluated> {
  const service = mapDefinition(written, evaluate);
  if (service.properties && written.properties) withoutUnset(service.properties, written.properties);
  return service;
}

// The key is hidden and not deleted, so that a path to it still finds `undefined`, and is no misspelling.
function withoutUnset(entries: Entries<Evaluated>, written: Entries<Value>): Entries<Evaluated> {
  for (const key of Object.keys(entries)) {
    if (entries[key] === undefined && written[key] !== undefined) {
      Object.defineProperty(entries, key, { enumerable: false });
    }
  }
  return entries;
}
