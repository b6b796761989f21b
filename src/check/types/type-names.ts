// Types as TypeScript prints them, made fit for a message.
import { existsSync } from 'node:fs';
import { displayPath } from '../../errors/diagnostic.js';

export interface TypePair {
  given: string;
  expected: string;
}

const LONGEST_TYPE = 100;
const PLAIN_NAMES = new Map(['string', 'number', 'boolean'].map((name) => [name, `a ${name}`]));
/** TypeScript says where each name is from when two types would otherwise read the same. */
const QUALIFIED = /import\("([^"]*)"[^)]*\)\.([\w$]+)/g;
const EXTENSIONS = ['', 'm', 'c'].flatMap((kind) => [`.${kind}ts`, `.d.${kind}ts`, `.${kind}js`]);

export function required(type: string): string {
  return type.replace(/ \| undefined$/, '');
}

export function withoutValues(type: string): string {
  return type
    .replace(/"(?:[^"\\]|\\.)*"(?!\??:)/g, 'string')
    .replace(/(?<![\w$.])-?\d[\d.]*(e[-+]?\d+)?(?![\w$:])/g, 'number')
    .replace(/^(true|false)$/, 'boolean');
}

export function shorten(type: string): string {
  const short = type.replace(QUALIFIED, '$2');
  return short.length > LONGEST_TYPE ? `${short.slice(0, LONGEST_TYPE)}…` : short;
}

/** A type that may have come from the config's values. */
export function describe(type: string): string {
  return plain(withoutValues(type.replace(QUALIFIED, '$2')));
}

/** What is given and what is asked for. Where a name means another declaration in each, both say whose it is. */
export function describePair({ given, expected }: TypePair): TypePair {
  const asked = [...expected.matchAll(QUALIFIED)];
  const [ours, theirs] =
    [...given.matchAll(QUALIFIED)]
      .map((one, index) => [one, asked[index]] as const)
      .find(([one, other]) => other && one[2] === other[2] && one[1] !== other[1]) ?? [];
  const withOrigin = (text: string, [, module, name]: readonly string[] = []): string => {
    if (module === undefined) return text;
    return `${text} (${text === name ? '' : `${name ?? ''} `}from ${fileOf(module)})`;
  };
  return {
    given: withOrigin(describe(given), ours),
    expected: withOrigin(plain(required(expected)), theirs),
  };
}

function plain(type: string): string {
  return PLAIN_NAMES.get(type) ?? shorten(type);
}

/** TypeScript leaves the extension out. */
function fileOf(module: string): string {
  const files = [...EXTENSIONS, '.tsx', '.jsx'].map((extension) => module + extension);
  return displayPath(files.find((file) => existsSync(file)) ?? module);
}
