import type { Place } from './diagnostic.js';
import { isSecretKey, maskLine } from './secrets.js';

const WIDEST = 120;
const FARTHEST_PARENT = 200;

/** The line at `place` and the one before it, with secrets masked and the spot underlined. */
export function excerptAt(lines: readonly string[], { line, column, length = 1 }: Place): string | undefined {
  if (line === undefined || column === undefined || line > lines.length) return undefined;
  const from = column > WIDEST - 20 ? column - WIDEST / 2 : 0;
  const gutter = String(line).length;
  const textOf = (number: number): string =>
    visible(masked(lines, number - 1).slice(from, from + WIDEST)).trimEnd();
  const row = (label: number | '', text: string): string =>
    `  ${String(label).padStart(gutter)} | ${text}`.trimEnd();

  const text = textOf(line);
  const before = line > 1 ? textOf(line - 1) : '';
  const indent = column - 1 - from;
  const carets = '^'.repeat(Math.max(1, Math.min(length, text.length - indent)));
  const rows = [row(line, text), row('', ' '.repeat(indent) + carets)];
  return (before === '' ? rows : [row(line - 1, before), ...rows]).join('\n');
}

function masked(lines: readonly string[], index: number): string {
  const line = lines[index] ?? '';
  return continuesSecret(lines, index) ? line.replace(/\S/g, '*') : maskLine(line);
}

/** True for a line of a block scalar or list that belongs to a key such as `password`. */
function continuesSecret(lines: readonly string[], index: number): boolean {
  const line = lines[index] ?? '';
  const indent = line.search(/\S/);
  for (let above = index - 1; above >= Math.max(0, index - FARTHEST_PARENT); above--) {
    const parent = lines[above] ?? '';
    const parentIndent = parent.search(/\S/);
    if (parentIndent === -1 || parentIndent >= indent) continue;
    const [, key = '', rest = ''] = /^[\s-]*["']?([\w.-]+)["']?\s*:(.*)$/.exec(parent.slice(0, WIDEST)) ?? [];
    const startsMapping = /^\s*[{]?\s*$/.test(rest) && /^[\s-]*\S+:(\s|$)/.test(line.slice(0, WIDEST));
    return isSecretKey(key) && !startsMapping;
  }
  return false;
}

// One column for each character keeps the carets in place, and a config cannot drive the terminal.
function visible(text: string): string {
  return text.replaceAll('\t', '→').replace(/\p{Cc}/gu, '\uFFFD');
}
