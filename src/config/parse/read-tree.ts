import { dirname, extname } from 'node:path';
import { LIMITS } from '../../data/limits.js';
import { isPlainObject } from '../../data/plain-data.js';
import { readText, type TextProblem } from '../../data/read-text.js';
import { displayPath, type Place } from '../../errors/diagnostic.js';
import { nearFileHint } from '../../errors/near-file.js';
import type { Report } from '../../errors/report.js';
import type { Origin, Tree } from '../tree.js';
import { TreeBuilder } from './tree-builder.js';

/** Gives the tree of the file at a real path. If the file is beyond use, reports why and gives `undefined`. */
export type FileReader = (
  file: string,
  namespace: string,
  report: Report,
  namedAt?: Place,
) => Tree | undefined;

/** The `FileReader` for what is on disk, unless `read` gives other text. */
export function readFileTree(
  file: string,
  namespace: string,
  report: Report,
  namedAt?: Place,
  read: string | TextProblem = readText(file),
): Tree | undefined {
  if (typeof read !== 'string') {
    const at = read.line === undefined ? (namedAt ?? { file }) : { file, line: read.line, column: 1 };
    const hint = read.code === 'file-not-found' ? nearFileHint(file, read.hint) : read.hint;
    report.error(read.code, at, `${displayPath(file)} ${read.message}`, hint);
    return undefined;
  }
  const text = read.replace(/\r\n?/g, '\n');
  report.addSource(file, text);
  const builder = new TreeBuilder(
    { file, dir: dirname(file), namespace, lineStarts: lineStarts(text) },
    report,
  );
  const parse = /^\.jsonc?$/i.test(extname(file))
    ? (require('./parse-json.js') as typeof import('./parse-json.js')).parseJson
    : (require('./parse-yaml.js') as typeof import('./parse-yaml.js')).parseYaml;
  return builder.build(() => parse(text, builder));
}

function lineStarts(text: string): number[] {
  const starts = [0];
  for (let end = text.indexOf('\n'); end !== -1; end = text.indexOf('\n', end + 1)) starts.push(end + 1);
  return starts;
}

/** The tree of a config object. Functions and class instances become scalars, and `undefined` keys are left out. */
export function readObjectTree(object: unknown, origin: Origin, report: Report): Tree | undefined {
  const builder = new TreeBuilder(origin, report);
  const at = builder.span();
  const converted = new Map<unknown, Tree>();
  const open = new Set<unknown>();

  const convert = (value: unknown, depth: number): Tree => {
    if (!Array.isArray(value) && !isPlainObject(value)) return { kind: 'scalar', value, at };
    if (depth > LIMITS.nesting) builder.tooDeep(at);
    let tree = converted.get(value);
    if (tree) return tree;
    if (open.has(value)) {
      const hint = 'Break the loop, or pass the object in the "values" option.';
      builder.giveUp('limit', at, 'The config holds an object that contains itself', hint);
    }
    open.add(value);
    if (Array.isArray(value)) {
      builder.checkSize({ values: value.length, text: 0, depth: 0 }, at);
      const items = Array.from(value, (item, index) => builder.under(index, () => convert(item, depth + 1)));
      tree = builder.list(items, at);
    } else {
      const entries = new Map<string, Tree>();
      for (const [key, item] of Object.entries(value)) {
        if (item === undefined && (key !== 'value' || origin.isData)) continue;
        entries.set(
          key,
          builder.under(key, () => convert(item, depth + 1)),
        );
      }
      tree = builder.map(entries, at);
    }
    open.delete(value);
    converted.set(value, tree);
    return tree;
  };
  return builder.build(() => convert(object, 0));
}
