import type { DefinedError, ErrorObject } from 'ajv';
import type { Advice } from '../../errors/advice.js';
import { nearest, quoteList, respell, suggestSpelling } from '../../errors/suggest.js';
import { EDITS } from '../edits.js';
import { adviseOnForeignKey } from './foreign-keys.js';

export interface SchemaMessage {
  /** The key at fault, when that is a key of the checked mapping and not its value. */
  key?: string;
  /** The valid key that an unknown one stands for. */
  meant?: string;
  message: (path: string) => string;
  hint: Advice;
}

interface Annotations {
  properties?: Record<string, unknown>;
  patternErrorMessage?: string;
  examples?: string[];
}

const TYPE_NAMES: Record<string, string> = {
  object: 'a mapping',
  array: 'a list',
  string: 'text',
  number: 'a number',
  integer: 'a whole number',
  boolean: 'true or false',
};

/** Puts one of ajv's errors in the words of the format. Errors that only sum up others give `undefined`. */
export function explainSchemaError(raw: ErrorObject): SchemaMessage | undefined {
  const error = raw as DefinedError;
  const schema = (error.parentSchema ?? {}) as Annotations;
  const holdsLookup = typeof error.data === 'string' && error.data.includes('${');
  const mustBe = (expected: string, hint: Advice = `Change it to ${expected}.`): SchemaMessage => ({
    message: (path) => `${path || 'The config'} must be ${expected}`,
    hint: holdsLookup && !error.instancePath.endsWith('/when') ? NO_INTERPOLATION : hint,
  });

  switch (error.keyword) {
    case 'additionalProperties':
      return {
        ...unknownKey(error.params.additionalProperty, Object.keys(schema.properties ?? {})),
        ...(error.instancePath === '/services/_instanceof' && { hint: INSTANCE_OF }),
      };
    case 'required': {
      const key = error.params.missingProperty;
      return { message: (path) => `${path} has no "${key}"`, hint: `Add "${key}".` };
    }
    case 'type':
      return wrongType(error, mustBe);
    case 'enum': {
      const allowed = error.params.allowedValues.map(String);
      return mustBe(
        `one of ${quoteList(allowed)}`,
        suggestSpelling(typeof error.data === 'string' ? error.data : '', allowed, 'Pick one of them.'),
      );
    }
    case 'const':
      return mustBe(String(error.params.allowedValue), 'Change it, or remove the key.');
    case 'minimum':
      return mustBe(`at least ${error.params.limit}`);
    case 'pattern': {
      const expected = schema.patternErrorMessage ?? 'valid';
      const key = error.instancePath === '/services' ? String(error.data) : undefined;
      if (key === undefined) return mustBe(expected, patternHint(String(error.data), expected, schema));
      const hint = key === key.trim() ? `Rename it to ${expected}.` : 'Remove the spaces around it.';
      return { key, message: () => `"${key}" is not a valid service id`, hint };
    }
    case 'if':
    case 'propertyNames':
      return undefined;
    default:
      return mustBe(`valid ("${error.keyword}")`, 'See schemas/wirefile.schema.json.');
  }
}

const NO_INTERPOLATION =
  'Write the value itself: ${…} works only in params, args, value, properties, hook arguments, bind, when and select.';

const INSTANCE_OF =
  'In place of "_instanceof", give an entry of "autoload" a "subclassOf", and put the keys under its "service".';

const NO_OPERATORS =
  'A condition has no operators. For one service or another, use "select" with the cases true and false.';

function unknownKey(key: string, known: readonly string[]): SchemaMessage {
  const foreign = adviseOnForeignKey(key, known);
  const near = nearest(key, key.startsWith('$') ? [...known, ...EDITS] : known);
  const listed = `The keys here are ${quoteList(known)}.`;
  let hint: Advice = listed;
  if (foreign) hint = foreign.advice;
  else if (near !== undefined) hint = respell(key, near);
  else if (/^\w+:\S/.test(key)) hint = 'Put a space after the ":".';
  else if (known.includes('services'))
    hint = `${listed} Services go under "services", and your own keys start with "x-".`;
  return {
    key,
    meant: foreign ? foreign.meant : near,
    message: (path) => `Unknown key "${key}"${within(path, key)}`,
    hint,
  };
}

function within(path: string, key: string): string {
  return path === key ? '' : ` in ${path.slice(0, -key.length - 1)}`;
}

function wrongType(
  error: DefinedError & { keyword: 'type' },
  mustBe: (expected: string, hint?: string) => SchemaMessage,
): SchemaMessage {
  if (/^\/services\/[^/]+(\/cases\/[^/]+)?$/.test(error.instancePath)) {
    const hint = 'Give it a "target", "value" or "provided". To remove a service, write { $remove: true }.';
    if (error.data === null)
      return { message: (path) => `${path} has nothing under it`, hint: `Indent its keys below it. ${hint}` };
    return mustBe("a mapping, or an alias such as '@other'", hint);
  }
  if (error.instancePath === '/defaults' && Array.isArray(error.data)) {
    return mustBe(
      'a mapping',
      'It holds keys for this file\'s services. A list of configs to load goes under "imports".',
    );
  }
  const names = [error.params.type].flat().flatMap((type) => TYPE_NAMES[type] ?? []);
  const expected = error.instancePath.endsWith('/args') ? 'a list or a mapping' : names.join(' or ');
  if (expected === TYPE_NAMES.boolean && typeof error.data === 'string')
    return mustBe(
      expected,
      'Write true or false, without quotes. In YAML 1.2, yes, no, on and off are text.',
    );
  if (error.data === null) return mustBe(expected, 'It is empty. Fill it in, or remove the key.');
  return mustBe(expected, names[0] === 'a list' ? 'Put it in [ ], or start each item with "- ".' : undefined);
}

function patternHint(written: string, expected: string, schema: Annotations): Advice {
  if (written !== written.trim()) return 'Remove the spaces around it.';
  if (expected.startsWith('a service id') && written.startsWith('@')) return 'Write the id without "@".';
  if (expected.startsWith('a reference')) {
    return 'Start it with "@". For a class or function, write { target: … }; for a constant, { value: … }.';
  }
  if (expected.startsWith('true, false'))
    return written.includes('${') ? NO_OPERATORS : 'Write true or false without quotes, or ${env.bool:NAME}.';
  if (expected.startsWith('a list')) return 'Put it in [ ].';
  return suggestSpelling(written, schema.examples ?? [], `Change it to ${expected}.`);
}
