import { types } from 'node:util';
import { hasThen } from '../../data/promises.js';

/**
 * What resolving a service gives: its instance, a `Build` if that has had to wait, or a `Box`.
 * It is never a promise or a thenable, so nothing awaits it by accident.
 */
export type Result = unknown;

/**
 * Wraps an instance that cannot be passed around as it is. One with `then` would be taken for a promise, `undefined`
 * for an empty cache, and a `$lazy` proxy would fetch its service at the first `instanceof`.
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
