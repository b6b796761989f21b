import { types } from 'node:util';

/**
 * Inversify takes anything with `then` for a promise, so such values travel through it boxed.
 * Promises do too, as a `Build`: Inversify never sees one, so it cannot keep or leak a rejection.
 */
export class Box {
  state: 'pending' | 'ready' | 'failed' = 'ready';

  constructor(public value: unknown) {}
}

export function hasThen(value: unknown): boolean {
  if (value === null || (typeof value !== 'object' && typeof value !== 'function')) return false;
  try {
    return typeof (value as { then?: unknown }).then === 'function';
  } catch {
    // A strict mock throws on properties that it does not know. Boxed, it is not asked again.
    return true;
  }
}

/** Only a native promise is awaited. Any other object with `then` is a value. */
export function isPromise(value: unknown): value is Promise<unknown> {
  return hasThen(value) && types.isPromise(value);
}

export function box(value: unknown): unknown {
  return hasThen(value) ? new Box(value) : value;
}

export function unbox(carried: unknown): unknown {
  return carried instanceof Box ? carried.value : carried;
}
