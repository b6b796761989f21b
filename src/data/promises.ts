import { types } from 'node:util';

export function hasThen(value: unknown): boolean {
  if (value === null || (typeof value !== 'object' && typeof value !== 'function')) return false;
  try {
    return typeof (value as { then?: unknown }).then === 'function';
  } catch {
    // A strict mock throws on properties that it does not know.
    return true;
  }
}

/** Only a native promise is awaited. Any other object with `then` is a value. */
export function isPromise(value: unknown): value is Promise<unknown> {
  return hasThen(value) && types.isPromise(value);
}

export function ignore(): void {
  // For outcomes that are reported elsewhere.
}
