import { hasThen } from '../data/promises.js';

/**
 * Inversify takes anything with `then` for a promise, so such values travel through it boxed.
 * Promises do too, as a `Build`: Inversify never sees one, so it cannot keep or leak a rejection.
 */
export class Box {
  state: 'pending' | 'ready' | 'failed' = 'ready';

  constructor(public value: unknown) {}
}

export function box(value: unknown): unknown {
  return hasThen(value) ? new Box(value) : value;
}

export function unbox(carried: unknown): unknown {
  return carried instanceof Box ? carried.value : carried;
}
