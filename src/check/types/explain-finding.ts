import { getOwn } from '../../data/plain-data.js';
import { formatPlace, type Place } from '../../errors/diagnostic.js';
import { quoteList } from '../../errors/suggest.js';
import { isScalar, type Unknown } from '../../plan/value.js';
import type { Linked, ServiceNode } from '../../wiring/wiring.js';
import { mayBeAbsent } from '../../emit/types/alternatives.js';
import { labelWithin, OPTIONS_LABEL, type CheckedValue } from './check-source.js';
import { TYPE_HINT } from '../../emit/types/find-modules.js';
import type { TypeFinding } from './read-complaint.js';
import { entriesIn, mayBeIgnored, optionalVariable, unfold } from '../../emit/types/linked-values.js';
import { describe, describePair, required, shorten, withoutValues } from './type-names.js';

export interface TypeMessage {
  at: Place | undefined;
  message: string;
  hint: string;
}

type Mismatch = Extract<TypeFinding, { kind: 'mismatch' }>;

const UNUSABLE: Record<Extract<TypeFinding, { kind: 'unusable' }>['why'], [problem: string, hint: string]> = {
  'not-callable': ['is not a function', 'Name a function or a class.'],
  class: ['is a class, so it cannot be called', 'Remove "kind", or write "kind: class".'],
  'not-constructable': ['is not a class', 'Remove "kind", or write "kind: factory".'],
  abstract: ['is an abstract class', 'Name a class that extends it.'],
  private: ['has no public constructor', 'Name the static method that makes one, as in #Class.create.'],
};

/** Says what is wrong at a subject in the config's own words. It repeats no value, since any could be a secret. */
export function explain(finding: TypeFinding, isOverloaded: boolean, subject: CheckedValue): TypeMessage {
  const { node, call, role, at, keyAt = at } = subject;
  if (role === 'type') return explainType(finding, subject);
  const who = call?.isHook ? `The hook "${call.name}" of "${node.id}"` : `"${node.id}"`;
  if (!isOverloaded || !call) return explainFinding(finding, who, subject);
  const message = `${who} has arguments that fit no overload of ${call.name}`;
  if (role === 'call') return { at: keyAt, message, hint: 'Compare them with its signatures.' };
  const last = explainFinding(finding, 'The last one', subject);
  return { at: last.at, message, hint: `${last.message}. ${last.hint}` };
}

function explainFinding(finding: TypeFinding, who: string, subject: CheckedValue): TypeMessage {
  const { node, call, role, at, keyAt = at } = subject;
  switch (finding.kind) {
    case 'mismatch':
      return explainMismatch(finding, who, subject);
    case 'unknown-key': {
      const hint = suggest(finding.near, `Remove it, or use a key of ${shorten(finding.owner)}.`);
      return { at: keyAt, message: `${who} takes no option "${finding.key}"`, hint };
    }
    case 'no-member': {
      const isProperty = role === 'member' && subject.label.startsWith('the property');
      const noun = isProperty ? 'property' : role === 'value' ? 'member' : 'method';
      const message = `"${node.id}" uses the ${noun} "${finding.name}", which ${describe(finding.owner)} does not have`;
      return { at: isProperty ? keyAt : at, message, hint: suggest(finding.near, 'Check the name.') };
    }
    case 'closed-member': {
      const message = `"${node.id}" uses "${finding.name}", which is ${finding.why}`;
      const hint =
        finding.why === 'read-only' ? 'Pass it in "args" instead.' : 'Make it public, or use another.';
      return { at: role === 'member' ? keyAt : at, message, hint };
    }
    case 'count': {
      const takes = `${finding.expected} ${/^(at least )?1$/.test(finding.expected) ? 'argument' : 'arguments'}`;
      const message = `${who} takes ${takes}, but gets ${call?.count ? call.count : 'none'}`;
      if (role !== 'call') return { at, message, hint: 'Remove what it does not take.' };
      return { at: keyAt, message, hint: 'List its arguments in "args". A mapping there is one argument.' };
    }
    case 'unusable': {
      const [problem, hint] = UNUSABLE[finding.why];
      if (call?.isHook)
        return { at, message: `${who} is not a method`, hint: 'To set it, use "properties".' };
      return { at, message: `The target of "${node.id}" ${problem}`, hint };
    }
    case 'other':
      return {
        at,
        message: `${who} does not fit its types`,
        hint: `TypeScript says: ${withoutValues(finding.text)}`,
      };
  }
}

function explainType(finding: TypeFinding, { node, at }: CheckedValue): TypeMessage {
  const text = finding.kind === 'other' ? finding.text : '';
  const subject = `The type of "${node.id}", ${node.definition.type?.text ?? ''},`;
  if (text.startsWith('Generic type')) {
    return {
      at,
      message: `${subject} needs type arguments`,
      hint: 'Export an alias that gives them, and name that.',
    };
  }
  const near = /Did you mean '(\w+)'\?$/.exec(text)?.[1];
  return { at, message: `${subject} is not a type that TypeScript can find`, hint: suggest(near, TYPE_HINT) };
}

function explainMismatch(finding: Mismatch, who: string, subject: CheckedValue): TypeMessage {
  const { node, role, label, at, value } = subject;
  const hint = whoseChoice(subject) + hintFor(finding, subject);
  const names = describePair(finding);
  if (role === 'implementation') {
    const message = `${label} is ${names.given}, which does not meet the type ${node.definition.type?.text ?? ''}`;
    return { at, message, hint };
  }
  const isMapping = entriesIn(value) !== undefined;
  const unset = findUnset(finding, subject);
  if (unset) {
    const message = `${who} needs a value for ${unset.label}, but ${unset.name} may be unset`;
    return {
      at: unset.at,
      message,
      hint: 'Remove the "?", give the variable a default instead, or accept undefined.',
    };
  }
  if (isMapping && finding.lacks.length > 0 && !finding.expected.endsWith('[]')) {
    const message = `${who} needs ${listNames(finding.lacks)} in ${label}`;
    return { at: subject.keyAt ?? at, message, hint: 'Add it here.' };
  }
  if (isMapping && finding.inner) {
    const { path, ...types } = finding.inner;
    const within = { ...subject, label: labelWithin(label, path), value: valueAt(value, path.split('.')) };
    return explainMismatch({ kind: 'mismatch', ...types, lacks: [] }, who, within);
  }
  let { given } = names;
  if (isMapping) given = 'a mapping';
  else if (Array.isArray(value)) given = 'a list';
  else if (typeof value === 'string' && finding.expected.startsWith('"')) given = 'another string';
  else if (typeof value === 'number' && /^-?\d/.test(finding.expected)) given = 'another number';
  return { at, message: `${who} needs ${names.expected} for ${label}, but gets ${given}`, hint };
}

/** For a value that the config does not show. */
function whoseChoice({ reason, value, node }: CheckedValue): string {
  const leaf = isScalar(value) || Array.isArray(value) ? undefined : value;
  const id = leaf?.kind === 'dependency' ? node.injected[leaf.index]?.to.id : reason?.ids[0];
  if (!reason || reason.step === 'bind' || id === undefined) return '';
  const { file, line } = reason.at;
  return `Autowiring chose "${id}" for ${formatPlace({ file, line })}, and "bind" can name another. `;
}

/** The `${env?:…}` whose absence is what the compiler complains of. */
function findUnset(
  { given, lacks, inner }: Mismatch,
  { value, label, at }: CheckedValue,
): { name: string; label: string; at: Place | undefined } | undefined {
  const own = given === 'undefined' ? optionalVariable(value) : undefined;
  if (own) return { name: own, label, at };
  for (const key of inner ? [] : lacks) {
    const item = getOwn(entriesIn(value), key);
    const name = optionalVariable(item);
    if (name) return { name, label: labelWithin(label, key), at: (item as Unknown).of.at ?? at };
  }
  return undefined;
}

function hintFor(
  { given, expected, lacks, near, inner }: Mismatch,
  { loaded, node, value, role, label }: CheckedValue,
): string {
  const wants = (type: string): boolean => required(expected).split(' | ').includes(type);
  const leaf = isScalar(value) || Array.isArray(value) ? undefined : value;
  if (near !== undefined) return `Did you mean ${near}?`;
  if (leaf?.kind === 'unknown' && leaf.of.kind === 'env') {
    if (leaf.of.envSchema !== undefined && !leaf.of.cast)
      return `Give ${leaf.of.name} that type in the "envSchema". A variable that the schema lacks is text.`;
    const casts = { number: '.int', boolean: '.bool', 'string[]': '.list', string: '' };
    const cast = Object.entries(casts).find(([type]) => wants(type))?.[1] ?? '.json';
    return `A variable has the type of its cast. Write \${env${cast}${leaf.of.optional ? '?' : ''}:${leaf.of.name}}.`;
  }
  if (typeof value === 'string') {
    const isQuoted = wants('number')
      ? /^-?[\d.]+$/.test(value)
      : wants('boolean') && /^(true|false)$/.test(value);
    if (isQuoted) return 'Remove the quotes.';
    if (node.id !== value && loaded.wiring.byId.has(value))
      return 'To pass the service of that name, put "@" before it.';
  }
  if ((typeof value === 'number' || typeof value === 'boolean') && wants('string'))
    return 'Put it in quotes.';
  const source = leaf?.kind === 'dependency' ? node.injected[leaf.index]?.to : undefined;
  if (source && lacks.length === 0 && !inner && given.endsWith('undefined')) {
    if (mayBeIgnored(source))
      return `"${source.id}" is undefined when its failure is ignored. Accept undefined here, or give it a fallback.`;
    if (mayBeAbsent(source, loaded.wiring))
      return `"${source.id}" is undefined when its "when" is false. Accept undefined here.`;
  }
  if (leaf?.kind === 'lazyAsync' && !leaf.as && /^Promise(Like)?</.test(expected))
    return 'For the promise itself, and not a function that gives one, add "as: promise".';
  const otherForm = formFor(leaf?.kind === 'lazy' ? leaf.node : source, given, expected);
  if (otherForm) return otherForm;
  const pair = inner ?? { given, expected };
  if (
    source?.definition.implementation.kind === 'value' &&
    pair.given === 'string' &&
    pair.expected.startsWith('"')
  ) {
    return `A variable in "${source.id}" could be any string. Give that service a "type" that allows only ${shorten(required(pair.expected))}.`;
  }
  if (inner) {
    const names = describePair(inner);
    return `Its "${inner.path}" is ${names.given}, and must be ${names.expected}.`;
  }
  if (label === OPTIONS_LABEL)
    return 'A mapping in "args" is one options object. For positional arguments, write a list.';
  if (lacks.length > 0 && !Array.isArray(value)) return `It lacks ${listNames(lacks)}.`;
  return role === 'implementation'
    ? 'Change the implementation, or the type.'
    : 'Change the value, or the signature.';
}

/** How to pass a service to a parameter that asks for a promise of it. */
function formFor(source: ServiceNode | undefined, given: string, expected: string): string | undefined {
  if (!source || given.startsWith('Promise<') || !/^Promise(Like)?</.test(expected)) return undefined;
  const [first, id] =
    source.origin === 'inline' ? ['declare it under "services", and ', 'id'] : ['', source.id];
  return `A service is awaited before it is passed. For a promise of it, ${first}write { $lazyAsync: ${id}, as: promise }.`;
}

function valueAt(start: Linked, keys: readonly string[]): Linked {
  return keys.reduce((value, key) => unfold(getOwn(entriesIn(value), key)), start);
}

function suggest(near: string | undefined, otherwise: string): string {
  return near === undefined ? otherwise : `Did you mean "${near}"?`;
}

/** TypeScript ends a long list with "and 3 more". */
function listNames(names: readonly string[]): string {
  const more = names.filter((name) => /^and \d+ more$/.test(name));
  return [quoteList(names.filter((name) => !more.includes(name))), ...more].join(' ');
}
