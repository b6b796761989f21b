import { WirefileError } from '../errors/wirefile-error.js';
import {
  isFunction,
  isLocation,
  isRecord,
  isText,
  listOf,
  type OptionRule,
} from '../errors/check-options.js';
import { isConstructor } from './call-target.js';

export const BOOLEAN: OptionRule = ['true or false', (value) => typeof value === 'boolean'];
export const LOCATION: OptionRule = ['a path or a file URL', isLocation];
export const NAME: OptionRule = ['some text', (value) => typeof value === 'string' && value !== ''];
export const CLASS: OptionRule = ['a class', isConstructor];
export const PREDICATE: OptionRule = ['a function', isFunction];
export const IMPORTER: OptionRule = ['a function, such as (url) => import(url)', isFunction];
export const TARGETS: OptionRule = ['an object of classes and functions by name', isRecord];
export const ALLOW: OptionRule = ['a list of folders and packages', listOf(isText)];
export const RESOLVE_AS: OptionRule = [
  "'import' or 'require'",
  (value) => value === 'import' || value === 'require',
];

/** Throws unless an argument, which the message calls `name`, meets its rule. */
export function checkArgument(name: string, value: unknown, [expected, isValid]: OptionRule): void {
  if (!isValid(value)) throw new WirefileError('bad-value', `The ${name} must be ${expected}.`);
}
