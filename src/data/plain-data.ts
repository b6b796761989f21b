import { types } from 'node:util';

export type PlainObject = Record<string, unknown>;

/** True for an object literal or a null-prototype object, from any realm. A proxy is behaviour, not data. */
export function isPlainObject(value: unknown): value is PlainObject {
  if (typeof value !== 'object' || value === null || types.isProxy(value)) return false;
  const prototype = Object.getPrototypeOf(value) as object | null;
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** True for an array from any realm, but not for an instance of a subclass, which a copy would strip of its methods. */
export function isPlainArray(value: unknown): value is unknown[] {
  return Array.isArray(value) && Array.isArray(Object.getPrototypeOf(value) ?? []);
}

/** True for anything that can have properties of its own. */
export function isObjectLike(value: unknown): value is Record<PropertyKey, unknown> {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

export function getOwn<T>(object: Readonly<Record<string, T>> | undefined, key: string): T | undefined {
  return object !== undefined && Object.hasOwn(object, key) ? object[key] : undefined;
}

/** Assigns `key` as data, even when it is `__proto__`. */
export function setOwn<T>(object: Record<string, T>, key: string, value: T): void {
  if (key === '__proto__') {
    Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
  } else {
    object[key] = value;
  }
}

export function mapValues<From, To>(
  object: Readonly<Record<string, From>>,
  convert: (value: From, key: string) => To,
): Record<string, To> {
  const result: Record<string, To> = {};
  for (const key of Object.keys(object)) setOwn(result, key, convert(object[key] as From, key));
  return result;
}

/** Copies lists and plain objects at every depth, and keeps everything else as it is. */
export function copyData(value: unknown): unknown {
  if (isPlainArray(value)) return value.map(copyData);
  return isPlainObject(value) ? mapValues(value, copyData) : value;
}

/** Mappings merge and everything else replaces. Changes neither input. */
export function mergeData(base: unknown, patch: unknown): unknown {
  if (!isPlainObject(base) || !isPlainObject(patch)) return patch;
  const merged = { ...base };
  for (const key of Object.keys(patch)) setOwn(merged, key, mergeData(getOwn(base, key), patch[key]));
  return merged;
}

export { addToGroup } from './add-to-group.js';
