import { statSync } from 'node:fs';
import { type FileReader, readFileTree } from '../../config/parse/read-tree.js';
import { LIMITS } from '../../data/limits.js';
import { readText, type TextProblem } from '../../data/read-text.js';
import { TextFile } from './text-file.js';

/** The text of a file that the editor has open, by its real path. */
export type UnsavedText = (path: string) => string | undefined;

/** Files as they are now: the editor's text, or else the disk's. What has not changed is not parsed again. */
export class Files {
  readonly #known = new Map<string, TextFile>();

  constructor(
    readonly unsavedText: UnsavedText,
    private readonly earlier?: Files,
  ) {}

  get(path: string): TextFile {
    const read = this.#read(path);
    const known = this.#known.get(path) ?? (this.earlier && this.earlier.#known.get(path));
    if (known?.given === read) return known;
    const file = new TextFile(path, read);
    if (typeof read === 'string') this.#known.set(path, file);
    else this.#known.delete(path);
    return file;
  }

  /** The same files, but for these texts. It shows what an edit would lead to. */
  with(texts: ReadonlyMap<string, string>): Files {
    return new Files((path) => texts.get(path) ?? this.unsavedText(path), this);
  }

  /** The same as `get`, for a file that is not worth keeping. */
  peek(path: string): TextFile {
    return new TextFile(path, this.#read(path));
  }

  /** For the loader. `choose` may pick the mended form of each file. */
  reader(choose = (file: TextFile): TextFile => file): FileReader {
    return (path, namespaceOf, report, namedAt) => {
      const file = choose(this.get(path));
      if (typeof file.read !== 'string') return readFileTree(path, namespaceOf, report, namedAt, file.read);
      const plain = file.parse('').tree;
      const { tree, diagnostics } = file.parse(plain ? namespaceOf(plain) : '');
      report.addSource(path, file.text);
      for (const found of diagnostics) report.copy(found);
      return tree;
    };
  }

  #read(path: string): string | TextProblem {
    const unsaved = this.unsavedText(path);
    if (unsaved !== undefined && unsaved.length > LIMITS.fileBytes) return TOO_LARGE;
    return unsaved ?? (isPipeOrDevice(path) ? NOT_A_FILE : readText(path));
  }
}

const TOO_LARGE: TextProblem = {
  code: 'limit',
  message: 'is larger than 4 MB',
  hint: 'Split it into smaller files.',
};

// Reading one could wait for ever, or take the editor's messages from standard input.
const NOT_A_FILE: TextProblem = {
  code: 'file-not-found',
  message: 'is a pipe or a device, which the editor does not read',
  hint: 'Name a file.',
};

function isPipeOrDevice(path: string): boolean {
  try {
    const stats = statSync(path);
    return !stats.isFile() && !stats.isDirectory();
  } catch {
    return false;
  }
}
