import {
  isObjectLike,
  isPlainArray,
  isPlainObject,
  type PlainObject,
  setOwn,
} from '../../data/plain-data.js';

/** The class instances in `data`, which holds no loop. */
export function instancesIn(data: unknown, found = new Set<unknown>()): Set<unknown> {
  if (isPlainArray(data) || isPlainObject(data))
    for (const item of Object.values(data)) instancesIn(item, found);
  else if (isObjectLike(data)) found.add(data);
  return found;
}

/**
 * `_convert_: all`. Class instances become objects of their own fields, except for those in `kept`.
 * Dates, maps, buffers and the like would be left empty, so they stay too.
 */
export function toPlain(value: unknown, kept: ReadonlySet<unknown>, done: Map<unknown, unknown>): unknown {
  const isInstance = Object.prototype.toString.call(value) === '[object Object]';
  if (kept.has(value) || (!isInstance && !Array.isArray(value) && !isPlainObject(value))) return value;
  if (done.has(value)) return done.get(value);
  const copy = Array.isArray(value) ? [] : {};
  done.set(value, copy);
  for (const [key, item] of Object.entries(value as object))
    setOwn(copy as PlainObject, key, toPlain(item, kept, done));
  return copy;
}
