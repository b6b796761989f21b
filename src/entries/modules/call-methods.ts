import { types } from 'node:util';
import { isObjectLike } from '../../data/plain-data.js';
import { isPromise } from '../../data/promises.js';
import type { Callable } from '../../targets/call-target.js';
import { isClassSyntax } from '../../discover/definitions.js';
import { arrange, markOf, memberMarkOf } from '../../discover/marks.js';
import { checkArgument } from '../../targets/option-rules.js';

// Anything else suggests a regular expression written as text, which would match nothing in silence.
const WILDCARD_NAME = /^(?![^]*\.\*)[^\\^()[\]{}|+]+$/;

/**
 * Calls the methods whose names match, inherited ones too, and gives their results. Those with a `loadConfig`
 * order come first, and the rest as defined, base class first. A returned promise is awaited before the next
 * call, and the first failure ends it. In text, `*` stands for any characters and `?` for one.
 */
export async function callMethods(
  object: object,
  pattern: string | RegExp,
  ...args: unknown[]
): Promise<unknown[]> {
  checkArgument('first argument', object, ['an object or a class', isObjectLike]);
  checkArgument('pattern', pattern, [
    "a RegExp, or a name with wildcards such as 'check*'",
    (value) => types.isRegExp(value) || (typeof value === 'string' && WILDCARD_NAME.test(value)),
  ]);
  const expression = typeof pattern === 'string' ? fromWildcards(pattern) : pattern;
  const matching = [...methodsOf(object)].filter(([name]) => name.search(expression) !== -1);
  const results: unknown[] = [];
  for (const [, method] of arrange(
    matching,
    ([name, value]) => markOf(value) ?? memberMarkOf(object, name),
  )) {
    const result = method.apply(object, args);
    results.push(isPromise(result) ? await result : result);
  }
  return results;
}

function fromWildcards(pattern: string): RegExp {
  return new RegExp(`^${pattern.replace(/[$.]/g, '\\$&').replaceAll('?', '.').replace(/\*+/g, '.*')}$`, 'u');
}

/** An override takes the place of what it overrides. No getter is run. */
function methodsOf(level: unknown): Map<string, Callable> {
  const isBuiltIn = level === Function.prototype || level === Object.prototype;
  if (!isObjectLike(level) || isBuiltIn) return new Map();
  const methods = methodsOf(Object.getPrototypeOf(level));
  for (const name of Object.getOwnPropertyNames(level)) {
    const value: unknown = Object.getOwnPropertyDescriptor(level, name)?.value;
    const isMethod = typeof value === 'function' && name !== 'constructor' && !isClassSyntax(value);
    if (isMethod) methods.set(name, value as Callable);
    else methods.delete(name);
  }
  return methods;
}
