import { isObjectLike } from '../data/plain-data.js';

const NAME = String.raw`[\p{L}_$][\p{L}\p{M}\p{N}_$]*`;
const DOTTED_NAME = new RegExp(`^${NAME}(?:\\.${NAME})*$`, 'u');
const SERVICE_ID = new RegExp(String.raw`^[\p{L}_][\p{L}\p{M}\p{N}_.-]*$`, 'u');
// Compiling a pattern for every script takes milliseconds, so the usual names are let through before that.
const ASCII_NAME = /^[A-Za-z_]\w*$/;

// Each of these leads to a prototype or to `Function`, and so past `allow`.
const REFUSED_NAMES = new Set([
  'constructor',
  'prototype',
  '__proto__',
  '__defineGetter__',
  '__defineSetter__',
  '__lookupGetter__',
  '__lookupSetter__',
]);

export function isDottedName(text: string): boolean {
  return ASCII_NAME.test(text) || DOTTED_NAME.test(text);
}

export function isServiceId(text: string): boolean {
  return ASCII_NAME.test(text) || SERVICE_ID.test(text);
}

/** The first of `names` that may not be used as an export, member, hook or property. */
export function findRefusedName(names: readonly string[]): string | undefined {
  return names.find((name) => REFUSED_NAMES.has(name));
}

/** A value, with the object that it was read from, which is its `this` when it is called. */
export interface OwnedValue {
  value: unknown;
  owner: unknown;
}

/** Follows `member` from `root`. The value is `undefined` if any step is missing. */
export function readMember(root: unknown, member: readonly string[]): OwnedValue {
  let owner: unknown;
  let value = root;
  for (const name of member) {
    owner = value;
    value = (owner as Record<string, unknown> | null | undefined)?.[name];
  }
  return { value, owner };
}

/** The names that a config could use on `object`, inherited ones too, for suggestions. */
export function memberNames(object: unknown): string[] {
  const names = new Set<string>();
  for (let level = object; isObjectLike(level); level = Object.getPrototypeOf(level)) {
    if (level === Object.prototype || level === (Function.prototype as unknown)) break;
    for (const name of Object.getOwnPropertyNames(level)) if (!REFUSED_NAMES.has(name)) names.add(name);
  }
  return [...names];
}
