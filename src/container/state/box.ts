import { types } from 'node:util';
import { hasThen } from '../../data/promises.js';

/**
 * What resolving a service gives: its instance, a `Build` if that has had to wait, or a `Box`.
 * It is never a promise or anything like one, so the kernel cannot await it, or keep a rejection.
 */
export type Result = unknown;

/**
 * Holds an instance that cannot travel bare: one with `then` would be taken for a promise, and `undefined` for none.
 * A `$lazy` proxy would fetch its service at the first `instanceof`.
 */
export class Box {
  state: 'pending' | 'ready' | 'failed' = 'ready';

  constructor(public value: unknown) {}
}

export function box(instance: unknown): Result {
  return instance === undefined || types.isProxy(instance) || hasThen(instance)
    ? new Box(instance)
    : instance;
}

export function unbox(result: Result): unknown {
  return result instanceof Box ? result.value : result;
}
