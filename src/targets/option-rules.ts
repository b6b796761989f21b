import { WirefileError } from '../errors/wirefile-error.js';
import { isFunction, isLocation, isRecord, isText, listOf, type Rule } from '../errors/check-options.js';
import { isConstructor } from './call-target.js';

export const BOOLEAN: Rule = ['true or false', (value) => typeof value === 'boolean'];
export const LOCATION: Rule = ['a path or a file URL', isLocation];
export const NAME: Rule = ['some text', (value) => typeof value === 'string' && value !== ''];
export const CLASS: Rule = ['a class', isConstructor];
export const PREDICATE: Rule = ['a function', isFunction];
export const IMPORTER: Rule = ['a function, such as (url) => import(url)', isFunction];
export const TARGETS: Rule = ['an object of classes and functions by name', isRecord];
export const ALLOW: Rule = ['a list of folders and packages', listOf(isText)];
export const RESOLVE_AS: Rule = [
  "'import' or 'require'",
  (value) => value === 'import' || value === 'require',
];

/** Throws unless an argument, which the message calls `name`, meets its rule. */
export function checkArgument(name: string, value: unknown, [expected, isValid]: Rule): void {
  if (!isValid(value)) throw new WirefileError('bad-value', `The ${name} must be ${expected}.`);
}
