import { isPlainObject } from '../../data/plain-data.js';

const UNKNOWN = 'wirefile.unknown';

/** Stands in data for a value that is not known yet. No two are equal. */
export const newUnknown = (): symbol => Symbol(UNKNOWN);

/**
 * The `this` of a validator that allows for unknown values: see `allowForUnknowns`. Compiled modules hold such
 * validators, so these members are part of the compiled format.
 */
export class Doubts {
  /** It rises whenever something passes only because an unknown value might. */
  count = 0;
  /** The data for which a `oneOf` or an `if` could go either way. */
  readonly undecided = new Set<unknown>();

  isUnknown(value: unknown): boolean {
    return typeof value === 'symbol' && value.description === UNKNOWN;
  }

  holdsUnknown(value: unknown): boolean {
    const hasItems = Array.isArray(value) || isPlainObject(value);
    return hasItems ? Object.values(value).some((item) => this.holdsUnknown(item)) : this.isUnknown(value);
  }

  /** True if `data` would equal `other`, for some choice of its unknown values. */
  mayEqual(data: unknown, other: unknown): boolean {
    if (this.isUnknown(data)) return true;
    const areAlike = Array.isArray(data) ? Array.isArray(other) : isPlainObject(data) && isPlainObject(other);
    if (!areAlike) return data === other;
    const entries = Object.entries(data as object);
    const others = new Map<string, unknown>(Object.entries(other as object));
    return (
      entries.length === others.size &&
      entries.every(([key, item]) => others.has(key) && this.mayEqual(item, others.get(key)))
    );
  }
}
