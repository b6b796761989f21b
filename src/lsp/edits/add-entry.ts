import { withoutEdit } from '../../config/edits.js';
import { child, type MapTree, scalarOf, type Tree } from '../../config/tree.js';
import { isPlainObject } from '../../data/plain-data.js';
import type { TextFile } from '../workspace/text-file.js';
import { type Edit, spell } from './edit.js';

const USUAL_INDENT = 2;

/**
 * Sets the value at `keys`, with the mappings on the way that are not there yet, in the style of the mapping that
 * gets it. There is no such edit if the key is taken, or if a YAML alias would carry the change elsewhere.
 */
export function addEntry(
  file: TextFile,
  root: Tree,
  keys: readonly string[],
  value: unknown,
): Edit | undefined {
  const [key, ...rest] = keys;
  if (key === undefined || root.kind !== 'map' || file.text[root.at.start] === '*') return undefined;
  const written = child(root, key);
  if (!written) return append(file, root, keys, value);
  const inner = withoutEdit(written);
  if (!inner || rest.length === 0 || !isInside(written, root)) return undefined;
  if (scalarOf(inner) !== null) return addEntry(file, inner, rest, value);
  const start = file.text.indexOf(':', inner.keyAt?.end) + 1;
  if (inner.at.start !== inner.at.end || isFlow(file, root)) {
    return {
      path: file.path,
      start,
      end: Math.max(start, inner.at.end),
      text: ` ${flow(file, rest, value)}`,
    };
  }
  return newLines(file, start, block(file, rest, value, columnOf(file, root.at.start) + stepOf(file)));
}

function append(file: TextFile, map: MapTree, keys: readonly string[], value: unknown): Edit {
  const { start, end } = map.at;
  const own = [...map.entries.values()].filter((entry) => isInside(entry, map));
  const last = own.sort((a, b) => a.at.end - b.at.end).at(-1);
  if (!isFlow(file, map)) {
    const lastFilled = start + file.text.slice(start, end).trimEnd().length;
    return newLines(file, lastFilled, block(file, keys, value, columnOf(file, start)));
  }
  const entry = flow(file, keys, value).slice(2, -2);
  if (!last?.keyAt) {
    const isEmpty = map.entries.size === 0;
    return { path: file.path, start: start + 1, end: start + 1, text: isEmpty ? ` ${entry} ` : ` ${entry},` };
  }
  const before = file.text.slice(file.lineAround(last.keyAt.start).start, last.keyAt.start);
  if (before.trim() !== '')
    return { path: file.path, start: last.at.end, end: last.at.end, text: `, ${entry}` };
  // Entries have a line each. A comment at the end of the last one stays there.
  const tail = file.text.slice(last.at.end, file.lineAround(last.at.end).end);
  const [kept = '', comma, comment = ''] = /^(\s*,)?(\s*(?:(?:#|\/\/).*)?)$/.exec(tail) ?? [];
  const text = `${comma ?? ','}${comment}\n${before}${entry}${comma === undefined ? '' : ','}`;
  return { path: file.path, start: last.at.end, end: last.at.end + kept.length, text };
}

function newLines(file: TextFile, after: number, lines: string): Edit {
  const { end } = file.lineAround(after);
  return { path: file.path, start: end, end, text: `\n${lines}` };
}

function flow(file: TextFile, keys: readonly string[], value: unknown): string {
  const innermost = spellData(value, file);
  return keys.reduceRight((inner, key) => `{ ${spell(key, file)}: ${inner} }`, innermost);
}

function spellData(value: unknown, file: TextFile): string {
  if (!isPlainObject(value)) return typeof value === 'string' ? spell(value, file) : JSON.stringify(value);
  const entries = Object.entries(value).map(
    ([key, inner]) => `${spell(key, file)}: ${spellData(inner, file)}`,
  );
  return `{ ${entries.join(', ')} }`;
}

function block(file: TextFile, keys: readonly string[], value: unknown, indent: number): string {
  const lines = keys.map((key, depth) => `${' '.repeat(indent + depth * stepOf(file))}${spell(key, file)}:`);
  return `${lines.join('\n')} ${flow(file, [], value)}`;
}

/** An entry that `<<` merged in is written elsewhere. */
function isInside({ keyAt }: Tree, { at }: Tree): boolean {
  return keyAt !== undefined && at.start <= keyAt.start && keyAt.end <= at.end;
}

function isFlow(file: TextFile, { at }: Tree): boolean {
  return file.text[at.start] === '{';
}

function columnOf(file: TextFile, offset: number): number {
  return offset - file.lineAround(offset).start;
}

/** How far the file indents one level. */
function stepOf({ text }: TextFile): number {
  return /^ +(?=[^\s#-])/m.exec(text)?.[0].length ?? USUAL_INDENT;
}
