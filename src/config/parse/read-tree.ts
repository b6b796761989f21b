import { dirname, extname } from 'node:path';
import { readText, type TextProblem } from '../../data/read-text.js';
import { displayPath, type Place } from '../../errors/diagnostic.js';
import { nearFileHint } from '../../errors/near-file.js';
import type { Report } from '../../errors/report.js';
import type { Tree } from '../tree.js';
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
