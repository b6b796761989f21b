import { runAsync } from '../../data/waiting.js';
import { inferKind, isConstructor } from '../../targets/call-target.js';
import type { OwnedValue } from '../../targets/names.js';
import { type AnyFunction, type Class, isClassSyntax } from '../../discover/definitions.js';
import { ModuleError } from '../../targets/module-error.js';
import { checkOptions } from '../../errors/check-options.js';
import { LOCATE_RULES, type LocateOptions, locatingFor } from './locate-options.js';

/** Imports a target, and checks that it is a class. */
export async function getClass<Instance = InstanceType<Class>>(
  target: string,
  options: LocateOptions = {},
): Promise<Class<Instance>> {
  const found = await find(target, options);
  if (inferKind(found) === 'class' && isConstructor(found.value)) return found.value as Class<Instance>;
  throw wrongKind(target, found, 'a class');
}

/** Imports a target, and checks that it is a function. A member that uses `this` comes bound to its owner. */
export async function getMethod<Method extends AnyFunction = AnyFunction>(
  target: string,
  options: LocateOptions = {},
): Promise<Method> {
  const found = await find(target, options);
  const { value, owner } = found;
  if (typeof value !== 'function' || isClassSyntax(value)) throw wrongKind(target, found, 'a function');
  // A native static such as Promise.all needs its class, and has no source that would show it.
  const usesThis = typeof owner === 'function' ? /\b(this|super)\b|\[native code\]/ : /\b(this|super)\b/;
  const needsOwner = owner !== undefined && usesThis.test(Function.prototype.toString.call(value));
  return (needsOwner ? value.bind(owner) : value) as Method;
}

/** Imports a target, whatever it is. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- only the caller knows what a target is
export async function getObject<Result = any>(target: string, options: LocateOptions = {}): Promise<Result> {
  return (await find(target, options)).value as Result;
}

function find(target: string, options: LocateOptions): Promise<OwnedValue> {
  checkOptions(options, LOCATE_RULES);
  const { base, finder } = locatingFor(options);
  return runAsync(finder.find(target, base));
}

function wrongKind(target: string, found: OwnedValue, expected: string): ModuleError {
  const [actual, getter] = {
    class: ['a class', 'getClass'],
    factory: ['a function', 'getMethod'],
    value: ['a value', 'getObject'],
  }[inferKind(found)] as [string, string];
  return new ModuleError(
    'bad-value',
    `"${target}" is ${actual}, not ${expected}`,
    `Name ${expected}, or use ${getter}().`,
  );
}
