import { dirname } from 'node:path';
import type { Location, TextDocumentPositionParams } from 'vscode-languageserver';
import type { Span } from '../../config/tree.js';
import { addToGroup } from '../../data/plain-data.js';
import { runSync } from '../../errors/run-sync.js';
import { loadAndCheck, type LoadedConfig } from '../../load-config.js';
import { Locator } from '../../targets/locate/locate.js';
import type { SourcePlace } from '../../source/follow/scope.js';
import { SourceReader } from '../../source/source-reader.js';
import { SourceMemory } from '../../source/summary/summary-stores.js';
import { type AnswerForms, formsFor } from '../answer-forms.js';
import { Apps } from './apps.js';
import { type CodeOptions, CodeOptionsFinder } from './code-options.js';
import { Documents } from './documents.js';
import { Files } from './files.js';
import { mayBeConfig } from './recognize.js';
import { BYTE_ORDER_MARK, type TextFile } from './text-file.js';

export interface Cursor {
  file: TextFile;
  offset: number;
}

/**
 * All that the server keeps between requests. Each request loads its apps afresh, and only parsed files are used
 * again, so no answer depends on the editor having told of a change on disk.
 */
export class Workspace {
  readonly documents = new Documents();
  readonly files = new Files((path) => this.documents.textOf(path));
  readonly apps = new Apps(this.documents, this.files);
  readonly #summaries = new SourceMemory((path) => this.documents.textOf(path)?.replace(BYTE_ORDER_MARK, ''));
  /** The kinds of file in which another tool checks the syntax and the schema that a file names. */
  checkedElsewhere: readonly unknown[] = [];
  /** The forms of answer that the editor has said it understands. */
  forms: AnswerForms = formsFor({});
  readonly #optionsFinder = new CodeOptionsFinder(this.files);
  readonly #codeOptions = new Map<string, CodeOptions>();

  /** The loader of `wirefile check`, with no variables, and none of the project's code run. */
  load(entry: string, env: string | false, readFile = this.files.reader()): LoadedConfig {
    const findExternal = this.externalFinder(entry);
    const options = {
      env,
      summaries: this.#summaries,
      envVars: {},
      readsOutside: false,
      runsNoCode: true,
      readFile,
      findExternal,
    };
    return runSync(loadAndCheck(entry, options));
  }

  /** Reads the project's source as it is now, unsaved text too, for an app that cannot be loaded. */
  sourceFor(entry: string): SourceReader {
    const dir = dirname(entry);
    return new SourceReader(new Locator({ dir, prefersSource: true }), this.#summaries);
  }

  /** Where code passes Inversify modules or a parent, they may bind any id. */
  externalFinder(entry: string): (id: string) => unknown {
    return (id) => (this.codeOptionsOf(entry).bindsIds ? id : undefined);
  }

  codeOptionsOf(entry: string): CodeOptions {
    const found = this.#codeOptions.get(entry) ?? this.#optionsFinder.find(entry);
    this.#codeOptions.set(entry, found);
    return found;
  }

  /** Something other than the text of an open config has changed. */
  forgetCodeOptions(): void {
    this.#codeOptions.clear();
  }

  configAt(uri: string): TextFile | undefined {
    const path = this.documents.pathOf(uri);
    return path !== undefined && mayBeConfig(path) ? this.files.get(path) : undefined;
  }

  cursorAt({ textDocument, position }: TextDocumentPositionParams): Cursor | undefined {
    const file = this.configAt(textDocument.uri);
    return file && { file, offset: file.offsetAt(position) };
  }

  locationOf({ file, line, column }: SourcePlace): Location {
    const start = { line: line - 1, character: column - 1 };
    return { uri: this.documents.uriOf(file), range: { start, end: start } };
  }

  /** Each place once, however many environments and namespaces have it. */
  locationsOf(spans: readonly Span[]): Location[] {
    const byFile = new Map<string, Span[]>();
    for (const span of spans) addToGroup(byFile, span.origin.file ?? '', span);
    return [...byFile].flatMap(([path, inFile]) => {
      const [file, uri] = [this.files.get(path), this.documents.uriOf(path)];
      const distinct = new Map(inFile.map((span) => [span.start, span]));
      return [...distinct.values()].map((span) => ({ uri, range: file.rangeOf(span) }));
    });
  }
}
