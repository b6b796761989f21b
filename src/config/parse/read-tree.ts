import { dirname, extname } from 'node:path';
import { readText, type TextProblem } from '../../data/read-text.js';
import { displayPath, type Place } from '../../errors/diagnostic.js';
import { nearFileHint } from '../../errors/near-file.js';
import type { Report } from '../../errors/report.js';
import { digest, type DiskCache } from '../../project/disk-cache.js';
import { schemaErrorsOf, VALID_TREES } from '../schema/check-schema.js';
import type { Origin, Tree } from '../tree.js';
import { TreeBuilder } from './tree-builder.js';
import { fromOffsets, toOffsets, type TreeOffsets } from './tree-offsets.js';

/** Gives the namespace of a file from its content, since a module names its own. */
export type NamespaceOf = (tree: Tree) => string;

/** Gives the tree of the file at a real path. If the file is beyond use, reports why and gives `undefined`. */
export type FileReader = (
  file: string,
  namespaceOf: NamespaceOf,
  report: Report,
  namedAt?: Place,
) => Tree | undefined;

/** A `FileReader` that parses a file only if `cache` does not know its text. */
export function cachingFileReader(cache: DiskCache): FileReader {
  return (file, namespaceOf, report, namedAt) =>
    readFileTree(file, namespaceOf, report, namedAt, readText(file), cache.exists ? cache : undefined);
}

/** The `FileReader` for what is on disk, unless `read` gives other text. */
export function readFileTree(
  file: string,
  namespaceOf: NamespaceOf,
  report: Report,
  namedAt?: Place,
  read: string | TextProblem = readText(file),
  cache?: DiskCache,
): Tree | undefined {
  if (typeof read !== 'string') {
    const at = read.line === undefined ? (namedAt ?? { file }) : { file, line: read.line, column: 1 };
    const hint = read.code === 'file-not-found' ? nearFileHint(file, read.hint) : read.hint;
    report.error(read.code, at, `${displayPath(file)} ${read.message}`, hint);
    return undefined;
  }
  const text = read.replace(/\r\n?/g, '\n');
  report.addSource(file, text);
  const origin = { file, dir: dirname(file), namespace: '', lineStarts: lineStarts(text) };
  const tree = parseFile(file, text, origin, report, cache);
  if (tree) origin.namespace = namespaceOf(tree);
  return tree;
}

function parseFile(
  file: string,
  text: string,
  origin: Origin,
  report: Report,
  cache?: DiskCache,
): Tree | undefined {
  const key = cache ? `config ${digest(text)}${extname(file)}` : '';
  const known = cache?.get(key) as TreeOffsets | undefined;
  if (known) {
    const cached = fromOffsets(known, text, origin);
    VALID_TREES.add(cached);
    return cached;
  }

  const builder = new TreeBuilder(origin, report);
  const parse = /^\.jsonc?$/i.test(extname(file))
    ? (require('./parse-json.js') as typeof import('./parse-json.js')).parseJson
    : (require('./parse-yaml.js') as typeof import('./parse-yaml.js')).parseYaml;
  const tree = builder.build(() => parse(text, builder));
  // A file with a diagnostic of the parser or the schema is not kept, so that every boot reports it.
  const offsets =
    cache && tree && builder.isClean && schemaErrorsOf(tree).length === 0 && toOffsets(tree, text);
  if (offsets) cache.set(key, offsets);
  return tree;
}

function lineStarts(text: string): number[] {
  const starts = [0];
  for (let end = text.indexOf('\n'); end !== -1; end = text.indexOf('\n', end + 1)) starts.push(end + 1);
  return starts;
}
