import { parseDuration } from '../data/duration.js';
import { getOwn } from '../data/plain-data.js';
import { Report } from './report.js';
import { didYouMean, quoteList } from './suggest.js';

/** What one option must be. `expected` finishes the sentence "It must be …". */
export type OptionRule = readonly [expected: string, isValid: (value: unknown) => boolean];

/** An option that is known, but cannot be used here. `problem` follows its name. */
export interface Refusal {
  problem: string;
  hint: string;
}

export function isRecord(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !(Symbol.iterator in value);
}

export const isText = (value: unknown): boolean => typeof value === 'string';
export const isFunction = (value: unknown): boolean => typeof value === 'function';
export const isLocation = (value: unknown): boolean =>
  value instanceof URL ? value.protocol === 'file:' : typeof value === 'string' && value !== '';
export const recordOf = (isValid: OptionRule[1]) => (value: unknown) =>
  isRecord(value) && Object.values(value).every(isValid);
export const listOf = (isValid: OptionRule[1]) => (value: unknown) =>
  Array.isArray(value) && value.every(isValid);

export const DURATION: OptionRule = [
  "milliseconds, or a duration such as '10s'",
  (value) => parseDuration(value) !== undefined,
];

/** Throws one error for all the options that are misspelt or break their rule. */
export function checkOptions(options: unknown, rules: Readonly<Record<string, OptionRule | Refusal>>): void {
  const report = new Report();
  if (!isRecord(options)) {
    report.error('schema', { path: 'options' }, 'The options must be an object', 'Pass one, or none.');
  }
  for (const [name, value] of Object.entries(isRecord(options) ? options : {})) {
    const at = { path: `options.${name}` };
    const rule = getOwn(rules, name);
    if (!rule) {
      const names = Object.keys(rules);
      const hint = didYouMean(name, names, `The options are ${quoteList(names)}.`);
      report.error('schema', at, `Unknown option "${name}"`, hint);
    } else if (value === undefined) {
      continue;
    } else if ('problem' in rule) {
      report.error('bad-value', at, `The option "${name}" ${rule.problem}`, rule.hint);
    } else if (!rule[1](value)) {
      report.error(
        'bad-value',
        at,
        `The option "${name}" must be ${rule[0]}`,
        'Correct it, or leave it out.',
      );
    }
  }
  report.throwIfErrors();
}
