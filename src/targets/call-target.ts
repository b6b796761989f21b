import { isObjectLike, isPlainObject, mergeData } from '../data/plain-data.js';
import type { OwnedValue } from './names.js';
import type { Kind } from './target.js';

export type Callable = (...args: unknown[]) => unknown;
export type Constructor = new (...args: unknown[]) => object;

/** Classes, built-in constructors and old-style constructors get `new`. Other functions are called. */
export function inferKind({ value, owner }: OwnedValue): Kind {
  if (typeof value !== 'function') return 'value';
  const target = mockImplementation(value as Callable) ?? (value as Callable);
  const descriptor = Object.getOwnPropertyDescriptor(target, 'prototype');
  if (!descriptor)
    return /^(bound )+\p{Lu}/u.test(target.name) && isConstructor(target) ? 'class' : 'factory';
  if (descriptor.writable === false) return value === Symbol || value === BigInt ? 'factory' : 'class';
  return isConstructor(target) && isOldStyleClass(target, owner) ? 'class' : 'factory';
}

// Every Vitest or Jest mock looks like a plain function, so the kind is inferred from the mock's implementation.
function mockImplementation(target: Callable): Callable | undefined {
  const { getMockImplementation } = target as { getMockImplementation?: () => unknown };
  const implementation = typeof getMockImplementation === 'function' && getMockImplementation.call(target);
  return typeof implementation === 'function' ? (implementation as Callable) : undefined;
}

export function isConstructor(value: unknown): value is Constructor {
  try {
    Reflect.construct(Object, [], value as Constructor);
    return true;
  } catch {
    return false;
  }
}

function isOldStyleClass(target: Callable, owner: unknown): boolean {
  const prototype: unknown = target.prototype;
  if (!isObjectLike(prototype)) return false;
  const parent: unknown = Object.getPrototypeOf(prototype);
  const inherits = parent !== null && Object.getPrototypeOf(parent) !== null;
  if (inherits || Reflect.ownKeys(prototype).some((key) => key !== 'constructor')) return true;
  const source = Function.prototype.toString.call(target);
  const returns = /\breturn\b/.test(source);
  if (/^\p{Lu}/u.test(target.name))
    return !returns || /\bthis\b|\bnew\.target\b|\[native code\]/.test(source);
  if (returns || !/\bthis\.[\w$]+\s*=[^=]/.test(source)) return false;
  // A method assigns to `this` too. So a member counts as a class only under a capitalised key: `exports.Name = …`.
  return (
    !isObjectLike(owner) ||
    Object.keys(owner).some(
      (key) => /^\p{Lu}/u.test(key) && Object.getOwnPropertyDescriptor(owner, key)?.value === target,
    )
  );
}

/** Uses a target as `kind` says. */
export function callTarget({ value, owner }: OwnedValue, kind: Kind, args: readonly unknown[]): unknown {
  if (kind === 'value') return value;
  if (typeof value !== 'function') {
    throw new TypeError(`The target is not a function, so it cannot be used as a ${kind}`);
  }
  return kind === 'class' ? new (value as Constructor)(...args) : Reflect.apply(value, owner, args);
}

/**
 * Joins the arguments that a partial has stored with those of its caller. The caller's arguments follow a stored list.
 * A stored options object is merged with the caller's first or last argument, whichever is a plain object. If neither
 * is, the stored options come last.
 */
export function joinArguments(stored: unknown, given: readonly unknown[]): unknown[] {
  if (stored === undefined) return [...given];
  if (Array.isArray(stored)) return [...(stored as unknown[]), ...given];
  const [first, ...rest] = given;
  if (first === undefined) return [stored, ...rest];
  if (isPlainObject(first)) return [mergeData(stored, first), ...rest];
  return isPlainObject(given.at(-1))
    ? [...given.slice(0, -1), mergeData(stored, given.at(-1))]
    : [...given, stored];
}
