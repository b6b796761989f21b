import type { Cast } from '../../plan/value.js';

const BOOLEANS = new Map([
  ...['true', '1', 'yes', 'on'].map((word) => [word, true] as const),
  ...['false', '0', 'no', 'off'].map((word) => [word, false] as const),
]);

interface Caster {
  expected: string;
  /** Gives `undefined` for text that does not fit. */
  parse: (text: string) => unknown;
}

function numberIf(pattern: RegExp, isValid: (value: number) => boolean): Caster['parse'] {
  return (text) => (pattern.test(text) && isValid(Number(text)) ? Number(text) : undefined);
}

/** How `${env.int:…}` and the others read text, once the spaces around it are gone. */
export const CASTERS: Record<Exclude<Cast, 'set'>, Caster> = {
  int: { expected: 'a whole number', parse: numberIf(/^[-+]?\d+$/, Number.isSafeInteger) },
  number: {
    expected: 'a number',
    parse: numberIf(/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i, Number.isFinite),
  },
  bool: {
    expected: 'true, false, 1, 0, yes, no, on or off',
    parse: (text) => BOOLEANS.get(text.toLowerCase()),
  },
  list: {
    expected: 'a list',
    parse: (text) => (text === '' ? [] : text.split(',').map((item) => item.trim())),
  },
  json: {
    expected: 'valid JSON',
    parse(text) {
      try {
        return JSON.parse(text) as unknown;
      } catch {
        return undefined;
      }
    },
  },
};
