import { isPlainArray, isPlainObject } from '../../data/plain-data.js';

const WIDTH = 120;
const INDENT = '  ';

/** Source code that stands inside data, and is printed as it is. */
export class RawCode {
  constructor(readonly text: string) {}
}

/** A string literal that stays on one line, even in a comment, and has no invisible characters. */
export function printString(text: string): string {
  return JSON.stringify(text).replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (character) =>
    character.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`),
  );
}

/** Whether {@link printData} can write a value, at every depth. */
export function isPrintable(value: unknown): boolean {
  if (isPlainArray(value)) return value.every(isPrintable);
  if (isPlainObject(value)) return Object.values(value).every(isPrintable);
  return value === null || !['object', 'function', 'symbol'].includes(typeof value);
}

/** An expression that gives the same data. Unlike JSON, it keeps `undefined`, `NaN`, infinities and `-0`. */
export function printData(value: unknown, indent = ''): string {
  if (value instanceof RawCode) return value.text.replaceAll('\n', `\n${indent}`);
  if (typeof value === 'string') return printString(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0' : String(value);
  const inner = indent + INDENT;
  const isList = Array.isArray(value);
  const items = isList
    ? Array.from(value, (item) => printData(item, inner))
    : Object.entries(value).map(([key, item]) => `${printKey(key)}: ${printData(item, inner)}`);
  const [open, close, pad] = isList ? ['[', ']', ''] : ['{', '}', ' '];
  if (items.length === 0) return open + close;
  const width = items.reduce((sum, item) => sum + item.length + 2, inner.length);
  if (width <= WIDTH && !items.some((item) => item.includes('\n'))) {
    return open + pad + items.join(', ') + pad + close;
  }
  return `${open}\n${items.map((item) => `${inner}${item},\n`).join('')}${indent}${close}`;
}

function printKey(key: string): string {
  // Unless it is computed, this key sets the object's prototype.
  if (key === '__proto__') return '["__proto__"]';
  return /^[A-Za-z_$][\w$]*$/.test(key) ? key : printString(key);
}
