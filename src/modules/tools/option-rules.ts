import { WirefileError } from '../../errors/wirefile-error.js';
import type { Rule } from '../../errors/check-options.js';
import { PLAN_RULES, RUNTIME_RULES } from '../../runtime/options.js';
import { isConstructor } from '../call-target.js';

export const BOOLEAN: Rule = ['true or false', (value) => typeof value === 'boolean'];
export const LOCATION: Rule = ['a path or a file URL', PLAN_RULES.base[1]];
export const NAME: Rule = ['some text', (value) => typeof value === 'string' && value !== ''];
export const CLASS: Rule = ['a class', isConstructor];
export const PREDICATE: Rule = ['a function', (value) => typeof value === 'function'];
export const IMPORTER: Rule = RUNTIME_RULES.importer;

/** Throws unless an argument, which the message calls `name`, meets its rule. */
export function checkArgument(name: string, value: unknown, [expected, isValid]: Rule): void {
  if (!isValid(value)) throw new WirefileError('bad-value', `The ${name} must be ${expected}.`);
}
