import type { Advice } from '../../errors/advice.js';
import { type DiagnosticCode, displayPath, formatPlace, type Place } from '../../errors/diagnostic.js';
import type { LackedType } from '../../errors/report.js';
import { quoteList } from '../../errors/suggest.js';
import { isTypeScript } from '../../source/follow/scope.js';
import { type NamedType, type Type, unknownPartOf, whyUnreadable } from '../../source/follow/type.js';
import type { Candidate } from './candidates.js';
import { RANK } from './offers.js';
import type { Loser, Reason, Search } from './reason.js';
import { type Form, referenceText } from './references.js';
import type { Slot } from './slot.js';

/** The candidates of an ambiguous parameter, as its hint needs them. */
export interface Alternatives {
  /** The likeliest first. */
  ids: string[];
  /** The scanned ones that look like test doubles. */
  scannedDoubles: string[];
  /** One of them has a `when`. */
  haveConditions: boolean;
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
  /** For an optional parameter it is only a warning, and the parameter stays empty. */
  isTentative?: boolean;
  /** The search that found no service. */
  search?: { slot: Slot; form: Form } & Search;
  /** The services that the hint offers, the likeliest first. */
  candidates?: readonly string[];
  /** Its hint names services that nearly fit. */
  hasNearMisses?: boolean;
  /** A sentence that follows the hint and its `keys`. */
  postscript?: string;
  /** The `bind` that would settle it, with each service that it might name, and that value as YAML. */
  fix?: { bindKey: string; candidates: string[]; values: string[]; lacks?: LackedType };
}

const MOST_NEAR_MISSES = 3;
const KINDS: Partial<Record<Type['kind'], string>> = {
  union: 'a union',
  intersection: 'such an intersection',
  tuple: 'a tuple',
  function: 'such a function',
  list: 'such a list',
  object: 'such an object',
};

/** As in `Db for its parameter "db" (src/users.ts:4:15)`. */
export function describeParameter({ label, type, at }: Slot): string {
  const article = type && /^(string|number|boolean)$/.test(type.text) ? 'a ' : '';
  const place = at.file ? ` (${formatPlace(at)})` : '';
  return `${article}${type?.text ?? 'a value'} for its parameter "${label}"${place}`;
}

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
    message: `needs ${describeParameter(slot)}, ${why}`,
    hint: advice,
    keys,
    candidates: ids,
    fix: bindKey === undefined ? undefined : { bindKey, candidates: ids, values },
  };
}

export function ambiguous(
  slot: Slot,
  candidates: readonly Candidate[],
  { ids, scannedDoubles, haveConditions }: Alternatives,
  form: Form,
): AutowireProblem {
  const why = `and ${ids.length} services answer to it: ${quoteList(candidates.map(({ id }) => id))}`;
  let postscript: string | undefined;
  if (haveConditions) {
    postscript =
      'Autowiring chooses before any "when" is read. To switch between them, make them the cases of one "select".';
  } else if (scannedDoubles.length > 0) {
    postscript = `If "${scannedDoubles[0] ?? ''}" is a test double, add its file to the scan's "excludes".`;
  } else if (candidates.every(({ rank }) => rank === RANK.scanned)) {
    postscript =
      'Or declare one of the classes under "services", with its "target". That chooses it for every parameter.';
  }
  return { ...problem('ambiguous', slot, why, 'Choose one', ids, form), postscript };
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

/** `near` are the services that nearly fit, each with a sentence that says why it does not. */
export function noService(
  slot: Slot,
  search: Search,
  form: Form,
  near: readonly Loser[] = [],
): AutowireProblem {
  const shown = near.slice(0, MOST_NEAR_MISSES);
  const meant = shown.length > 1 ? 'one of them' : 'it';
  const advice =
    shown.length > 0
      ? `${shown.map(({ why }) => why).join(' ')} If ${meant} is meant, give it that "type", or write`
      : 'Declare a service of that type, or import the config that has one. Or give a service that "type", or write';
  const why = `and no service answers to ${search.type === slot.type ? 'it' : search.type.text}`;
  const ids = shown.map(({ id }) => id);
  return {
    ...problem('unknown-service', slot, why, advice, ids, form),
    isUnmatched: true,
    search: { ...search, slot, form },
  };
}

/** A type that services cannot be looked up by. */
export function unsearchable(slot: Slot, type: Type, form?: Form): AutowireProblem {
  const part = type.kind === 'union' ? undefined : (unknownPartOf(type) ?? type);
  if (part?.kind === 'open')
    return cannotTell(slot, `nothing fills in the type parameter ${part.text}`, form);
  const why = part && whyUnreadable(part);
  if (part && why !== undefined)
    return cannotTell(slot, `${part === slot.type ? 'that' : part.text} cannot be followed: ${why}`, form);
  if (type.kind === 'named') return cannotTell(slot, 'its type arguments cannot be followed', form);
  return neverGuessed(
    slot,
    KINDS[type.kind] ?? (/^(any|unknown)$/.test(type.key) ? `"${type.key}"` : 'a primitive'),
  );
}

/** The services that were chosen for an optional parameter would stop the boot. `why` is worded to follow "but". */
export function unusable({ slot, ids }: Reason, why: string): AutowireProblem {
  return problem(
    'ambiguous',
    slot,
    `and ${quoteList(ids)} would fit, but ${why}`,
    'Correct that, or say what it gets',
    [],
  );
}

export function notBound(slot: Slot): AutowireProblem {
  const why = 'and "autowire: bind" fills only what "bind" names';
  return { ...problem('unknown-service', slot, why, 'Say what it gets', []), isUnmatched: true };
}

export function narrowerMembers(slot: Slot, item: NamedType, near: Candidate): AutowireProblem {
  const why = `and it would be empty: "${near.id}" is ${near.type.text}, and type arguments must match`;
  const all = `${item.name}<${item.args.map(() => 'any').join(', ')}>[]`;
  return problem('unknown-service', slot, why, `To collect them all, write ${all}. Or say what it gets`, []);
}

/** For `autowire: name` in a module that imports several others with an export of that name. */
export function ambiguousName(slot: Slot, ids: string[]): AutowireProblem {
  return problem(
    'ambiguous',
    slot,
    `and ${ids.length} imported modules export that name: ${quoteList(ids)}`,
    'Choose one',
    ids,
    'service',
  );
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

/** `why` is worded to follow "and". */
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
