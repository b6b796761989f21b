import { types } from 'node:util';
import type { ServiceIdentifier } from 'inversify';
import { hasThen, isPromise } from '../data/promises.js';

// How ids and instances pass between the config and Inversify.

/** An instance if it can be had now, and otherwise a promise. It comes wrapped, or a promise might adopt it. */
export type Soonest = { value: unknown } | Promise<{ value: unknown }>;

/** Inversify awaits anything with `then`, so that is how such a service reaches it. */
class BoxedThenable {
  constructor(readonly value: unknown) {}
}

export function box(instance: unknown): unknown {
  return hasThen(instance) ? new BoxedThenable(instance) : instance;
}

export function unbox(given: unknown): { value: unknown } {
  // Even `instanceof` would make a `$lazy` proxy fetch its service.
  return !types.isProxy(given) && given instanceof BoxedThenable ? given : { value: given };
}

/** Passes an instance through `steps`, each of which gives the next one's, or a promise of that. */
export function passThrough(value: unknown, steps: readonly ((value: unknown) => unknown)[]): Soonest {
  const [step, ...rest] = steps;
  if (!step) return { value };
  const result = step(value);
  return isPromise(result) ? result.then((next) => passThrough(next, rest)) : passThrough(result, rest);
}

/** A config id stands for a binding of that text, or of `Symbol.for` it. */
export function spellingsOf(id: ServiceIdentifier): ServiceIdentifier[] {
  return typeof id === 'string' ? [id, Symbol.for(id)] : [id];
}

export function describeId(id: unknown): string {
  if (typeof id === 'function') return id.name;
  return typeof id === 'symbol' ? (id.description ?? 'symbol') : String(id);
}
