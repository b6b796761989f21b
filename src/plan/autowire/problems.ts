import type { Advice } from '../../errors/advice.js';
import { type DiagnosticCode, displayPath, formatPlace, type Place } from '../../errors/diagnostic.js';
import { quoteList } from '../../errors/suggest.js';
import type { Parameter } from '../../source/follow/parameters.js';
import { isTypeScript } from '../../source/follow/scope.js';
import type { NamedType } from '../../source/follow/type.js';
import type { Candidate } from './candidates.js';
import { type Form, referenceText } from './references.js';

/** A parameter, or a member of one, with what it is called. */
export interface Slot extends Parameter {
  /** `options.db` for a member, and `#2` for a second parameter that has no name. */
  label: string;
}

/** Why a service cannot be wired. */
export interface AutowireProblem {
  code: DiagnosticCode;
  /** What follows the service's id. */
  message: string;
  hint: Advice;
  /** The keys to give the service, as YAML, which follow the hint. */
  keys?: string;
  /** Where it stands, if not at the service. */
  at?: Place;
  /** No service fits. That is no error for an optional parameter. */
  isUnmatched?: boolean;
  /** The `bind` that would settle it, with each service that it might name, and that value as YAML. */
  fix?: { bindKey: string; candidates: string[]; values: string[] };
}

const needs = ({ label, type, at }: Slot): string =>
  `needs ${type && /^(string|number|boolean)$/.test(type.text) ? 'a ' : ''}${type?.text ?? 'a value'} for its parameter "${label}"${at.file ? ` (${formatPlace(at)})` : ''}`;

function problem(
  code: DiagnosticCode,
  slot: Slot,
  why: string,
  advice: string,
  ids: string[],
  form?: Form,
): AutowireProblem {
  const { name: bindKey } = slot;
  const values = ids.map((id) => referenceText(id, form ?? 'service'));
  const value = values[0] ?? (form ? referenceText('id', form) : '…');
  const keys = bindKey === undefined ? 'args: […]' : `bind: { ${bindKey}: ${value} }`;
  return {
    code,
    message: `${needs(slot)}, ${why}`,
    hint: advice,
    keys,
    fix: bindKey === undefined ? undefined : { bindKey, candidates: ids, values },
  };
}

export function ambiguous(slot: Slot, candidates: readonly Candidate[], form: Form): AutowireProblem {
  const ids = candidates.map(({ id }) => id);
  return problem(
    'ambiguous',
    slot,
    `and ${ids.length} services answer to it: ${quoteList(ids)}`,
    'Choose one',
    ids,
    form,
  );
}

/** The source does not show whether one of `all` the candidates fits. A list has no `form`. */
export function uncertainCandidate(
  slot: Slot,
  { id, uncertainty = '' }: Candidate,
  all: readonly Candidate[],
  form?: Form,
): AutowireProblem {
  const why = `and source does not show whether "${id}" is one: ${uncertainty}`;
  const advice = `Give "${id}" a "type", or say what the parameter gets`;
  const code = form && all.every((one) => one.uncertainty) ? 'unknown-service' : 'ambiguous';
  return problem(code, slot, why, advice, form ? all.map((one) => one.id) : [], form);
}

export function noService(
  slot: Slot,
  type: NamedType,
  form: Form,
  near: Candidate | undefined,
): AutowireProblem {
  const advice = near
    ? `"${near.id}" is ${near.type.text}, and type arguments must match. If it is meant, give it that "type", or write`
    : `Declare a class that is one, give a service that "type", or say what the parameter gets`;
  const why = `and no service answers to ${type === slot.type ? 'it' : type.text}`;
  return { ...problem('unknown-service', slot, why, advice, near ? [near.id] : [], form), isUnmatched: true };
}

export function narrowerMembers(slot: Slot, item: NamedType, near: Candidate): AutowireProblem {
  const why = `and it would be empty: "${near.id}" is ${near.type.text}, and type arguments must match`;
  const all = `${item.name}<${item.args.map(() => 'any').join(', ')}>[]`;
  return problem('unknown-service', slot, why, `To collect them all, write ${all}. Or say what it gets`, []);
}

export function noSuchId(slot: Slot, near: string | undefined): AutowireProblem {
  const advice =
    near === undefined
      ? 'Declare it, or say what the parameter gets'
      : `Did you mean "${near}"? Rename one, or write`;
  const ids = near === undefined ? [] : [near];
  return {
    ...problem('unknown-service', slot, 'and no other service has that id', advice, ids, 'service'),
    isUnmatched: true,
  };
}

/** `what` is the kind of type: "a union". */
export function neverGuessed(slot: Slot, what: string): AutowireProblem {
  return {
    ...problem('unknown-service', slot, `and ${what} is never guessed`, 'Say what it gets', []),
    isUnmatched: true,
  };
}

export function untyped(slot: Slot): AutowireProblem {
  const { file } = slot.at;
  if (isTypeScript(file)) return neverGuessed(slot, 'a parameter with no type');
  const why = file
    ? `and ${displayPath(file)} has no types, and no .d.ts beside it`
    : 'and a target from code has no types to read';
  const ways = file
    ? 'Ship the .d.ts files ("declaration": true), or run "wirefile compile" where the sources are. For plain JavaScript'
    : 'Name it by its file';
  const advice = `${ways}, use "autowire: name", or say what the parameter gets`;
  return { ...problem('unknown-service', slot, why, advice, []), isUnmatched: true };
}

/** `why` is a clause. */
export function cannotTell(slot: Slot, why: string, form?: Form): AutowireProblem {
  return problem('unknown-service', slot, `and ${why}`, 'Say what it gets', [], form);
}

/** A signature that is one of several, or only likely. `slots` are its parameters that nothing gives. */
export function uncertainSignature(why: string, slots: readonly [Slot, ...Slot[]]): AutowireProblem {
  const [first] = slots;
  const entries = slots.map(({ name }) => `${name ?? '…'}: …`).join(', ');
  return {
    ...cannotTell(first, why),
    code: 'ambiguous',
    hint: 'Give it one signature of its own, or write its "args", or name each parameter',
    keys: `bind: { ${entries} }`,
  };
}

export function unreadable(
  why: string,
  advice: Advice = 'Correct that, or write its "args" (args: [] for none), or set "autowire: false".',
): AutowireProblem {
  return { code: 'unknown-target', message: `cannot be autowired: ${why}`, hint: advice };
}
