import type { Advice } from '../../errors/advice.js';
import type { Report } from '../../errors/report.js';
import { nearest, quoteList, respell } from '../../errors/suggest.js';
import type { Choice, Evaluated, ServiceDefinition } from '../../plan/plan.js';
import { isScalar, type Lookup } from '../../plan/value.js';
import { dataOf, holdsSecret, isUnknown, textOf } from '../evaluate/evaluated-text.js';
import type { Evaluator } from '../evaluate/evaluator.js';

/** A service or case exists when `subject` gives `name`. */
export interface Condition {
  subject: string;
  name: string;
}

interface Reading<Answer> {
  /** What the choice reads. Two choices with the same subject always get the same value. */
  subject: string;
  /** There is none if the value is not known, or is wrong and has been reported. */
  answer: Answer | undefined;
}

export function readWhen(
  service: ServiceDefinition,
  when: Choice,
  evaluator: Evaluator,
  report: Report,
): Reading<boolean> {
  const { id, isBroken } = service;
  const value = evaluator.choice(service, when);
  const subject = subjectOf(when, value);
  const known = dataOf(value);
  // `${env.bool?:NAME}` gives nothing when it is unset.
  const answer = known && (known.data ?? false);
  if (typeof answer === 'boolean') return { subject, answer };
  const variable = unreadVariable(value);
  const mayBeBoolean = variable ? mayGiveBoolean(variable) : isUnknown(value);
  if (!mayBeBoolean && !isBroken) {
    const hint =
      'Write one ${…} that gives a boolean. A variable is text unless it is read as ${env.bool:NAME}.';
    report.error('bad-value', when.at, `The "when" of "${id}" is not true or false`, hint);
  }
  return { subject, answer: undefined };
}

export function readSelect(
  service: ServiceDefinition,
  select: Choice,
  cases: readonly ServiceDefinition[],
  evaluator: Evaluator,
  report: Report,
): Reading<ServiceDefinition> {
  const { id, isBroken } = service;
  const value = evaluator.choice(service, select);
  const subject = subjectOf(select, value);
  const names = cases.map(({ caseOf }) => caseOf?.name ?? '');
  const isKnown = !isUnknown(value);
  const name = isKnown ? textOf(value) : plainDefault(value);
  const data = isKnown ? dataOf(value)?.data : name;
  const matches = names.filter((written) => written === name || readsAs(written, data));
  const answer = cases.find((_, index) => names[index] === matches[0]);
  if (matches.length > 1) {
    const message = `The cases ${quoteList(matches)} of "${id}" are the same ${typeof data}`;
    report.error(
      'bad-value',
      select.at,
      message,
      'Choose by text: quote the value, or read it with no cast.',
    );
  }
  if (!answer && (isKnown || name !== undefined) && !isBroken && cases.length > 0) {
    const shown = holdsSecret(value) ? undefined : name;
    const near = name && nearest(name, names);
    const message = `"${id}" has no case ${shown === undefined ? `for the value of ${select.text}` : `"${shown}"`}`;
    const listed = `The cases are ${quoteList(names)}.`;
    let hint: Advice = listed;
    if (near) hint = respell(name, near, { before: listed });
    else if (select.text.startsWith('@'))
      hint = `${listed} A service cannot choose: none is built until the choice is made.`;
    report.error('bad-value', select.at, message, hint);
  }
  return { subject, answer: isKnown ? answer : undefined };
}

/** Whether a case's name, which is text such as `2.0` or `True`, spells this number or boolean. */
function readsAs(written: string, data: unknown): boolean {
  if (typeof data === 'boolean') return written.toLowerCase() === String(data);
  return typeof data === 'number' && /\d/.test(written) && Number(written) === data;
}

function mayGiveBoolean({ cast, envSchema }: Lookup & { kind: 'env' }): boolean {
  return cast ? cast === 'bool' || cast === 'set' || cast === 'json' : envSchema !== undefined;
}

function unreadVariable(value: Evaluated): (Lookup & { kind: 'env' }) | undefined {
  if (isScalar(value) || Array.isArray(value) || value.kind !== 'unknown') return undefined;
  return value.of.kind === 'env' ? value.of : undefined;
}

/** The `memory` of `${env:CACHE:-memory}`, which can be checked without the variable. */
function plainDefault(value: Evaluated): string | undefined {
  const { cast, fallback = [] } = unreadVariable(value) ?? {};
  const [text] = fallback;
  return cast === undefined && fallback.length === 1 && typeof text === 'string' ? text : undefined;
}

// A variable is one subject, whichever params lead to it.
function subjectOf({ text }: Choice, value: Evaluated): string {
  const variable = unreadVariable(value);
  return variable ? `${variable.cast ?? 'text'}:${variable.name}` : text;
}
