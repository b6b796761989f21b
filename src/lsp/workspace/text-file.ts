import { extname } from 'node:path';
import type { Position, Range } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { readFileTree } from '../../config/parse/read-tree.js';
import type { Tree } from '../../config/tree.js';
import type { TextProblem } from '../../data/read-text.js';
import type { Place } from '../../errors/diagnostic.js';
import { type DetailedDiagnostic, Report } from '../../errors/report.js';
import { mend } from './mend.js';

/** Offsets into a file's `text`. */
export interface OffsetRange {
  start: number;
  end: number;
}

export interface Parsed {
  tree: Tree | undefined;
  diagnostics: readonly DetailedDiagnostic[];
}

export const BYTE_ORDER_MARK = /^\uFEFF/;

/** One state of one file. It is parsed as a config when that is first asked for. */
export class TextFile {
  /** With `\n` for every line end, as trees count it. Lines and columns are the same as in what was read. */
  readonly text: string;
  /** What was given, without a byte order mark. */
  readonly read: string | TextProblem;
  readonly lineEnd: string;
  readonly isJson: boolean;
  readonly #document: TextDocument;
  /** An editor that sends a byte order mark counts it as a character of the first line. */
  readonly #markLength: number;
  readonly #byNamespace = new Map<string, Parsed>();
  #mended: TextFile | undefined;

  constructor(
    readonly path: string,
    readonly given: string | TextProblem,
  ) {
    this.read = typeof given === 'string' ? given.replace(BYTE_ORDER_MARK, '') : given;
    const written = typeof this.read === 'string' ? this.read : '';
    this.#markLength = typeof given === 'string' ? given.length - written.length : 0;
    this.text = written.replace(/\r\n?/g, '\n');
    this.lineEnd = /\r\n?|\n/.exec(written)?.[0] ?? '\n';
    this.isJson = /^\.jsonc?$/i.test(extname(path));
    this.#document = TextDocument.create(path, '', 0, this.text);
  }

  parse(namespace = ''): Parsed {
    let parsed = this.#byNamespace.get(namespace);
    if (!parsed) {
      const report = new Report();
      const tree = readFileTree(this.path, () => namespace, report, undefined, this.read);
      parsed = { tree, diagnostics: report.detailed };
      this.#byNamespace.set(namespace, parsed);
    }
    return parsed;
  }

  /** The file itself if it can be parsed, and else without its half-typed lines. No offset changes. */
  get mended(): TextFile {
    if (typeof this.read !== 'string' || this.parse().tree) return this;
    return (this.#mended ??= mend(this, (text) => new TextFile(this.path, text)));
  }

  offsetAt({ line, character }: Position): number {
    return this.#document.offsetAt({
      line,
      character: line === 0 ? Math.max(0, character - this.#markLength) : character,
    });
  }

  rangeOf({ start, end }: OffsetRange): Range {
    return { start: this.#positionAt(start), end: this.#positionAt(end) };
  }

  #positionAt(offset: number): Position {
    const { line, character } = this.#document.positionAt(offset);
    return { line, character: line === 0 ? character + this.#markLength : character };
  }

  /** What a diagnostic underlines. With no column, that is its whole line. */
  offsetsOf({ line = 1, column, length = 1 }: Place): OffsetRange {
    const start = this.#document.offsetAt({ line: line - 1, character: (column ?? 1) - 1 });
    const end = column === undefined ? this.lineAround(start).end : start + length;
    return { start, end: start + this.text.slice(start, end).trimEnd().length };
  }

  /** The line that holds `offset`, without its line end. */
  lineAround(offset: number): OffsetRange {
    const start = offset === 0 ? 0 : this.text.lastIndexOf('\n', offset - 1) + 1;
    const end = this.text.indexOf('\n', offset);
    return { start, end: end === -1 ? this.text.length : end };
  }

  slice({ start, end }: OffsetRange): string {
    return this.text.slice(start, end);
  }
}
