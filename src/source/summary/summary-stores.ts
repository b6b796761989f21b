import { hash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { portablePath } from '../../data/file-paths.js';
import { describeThrown } from '../../errors/wirefile-error.js';
import { type Summary, SUMMARY_FORMAT } from './summary.js';

/** Gives the summary of a file as it is now, and parses it only if its text is new. */
export interface SummaryStore {
  /** Unless `inFull` is set, a declaration file's longest interfaces come without their members. */
  summaryOf(file: string, inFull?: boolean): Summary;
  /** Keeps what was parsed for the next process, if it can. */
  save(): void;
}

function withText(file: string, text: string | undefined, use: (text: string) => Summary): Summary {
  try {
    text ??= readFileSync(file, 'utf8');
  } catch (error) {
    return { declarations: [], exports: [], problem: { reason: describeThrown(error) } };
  }
  return use(text.startsWith('\uFEFF') ? text.slice(1) : text);
}

function parse(text: string, file: string, inFull: boolean): Summary {
  return (require('./summarise.js') as typeof import('./summarise.js')).summarise(text, file, inFull);
}

/** For a process that loads again and again. It holds one entry for each file, and writes nothing. */
export class SourceMemory implements SummaryStore {
  #recent = new Map<string, { text: string; summary: Summary }>();

  /** `unsavedText` gives the text of a file that is open in an editor. */
  constructor(private readonly unsavedText: (file: string) => string | undefined = () => undefined) {}

  summaryOf(file: string, inFull = false): Summary {
    const key = inFull ? `${file}\0full` : file;
    const known = this.#recent.get(key);
    this.#recent.delete(key);
    return withText(file, this.unsavedText(file), (text) => {
      const entry = known?.text === text ? known : { text, summary: parse(text, file, inFull) };
      this.#recent.set(key, entry);
      return entry.summary;
    });
  }

  /** Forgets the files that were read longest ago, which may be gone. */
  save(): void {
    for (const file of this.#recent.keys()) {
      if (this.#recent.size <= MOST_REMEMBERED) return;
      this.#recent.delete(file);
    }
  }
}

const MOST_REMEMBERED = 20_000;
const FEWEST_SPARE = 200;

const digest = (text: string): string => hash('sha256', text, 'base64url').slice(0, 22);

/**
 * Summaries by the digest of their text, in one file under `node_modules/.cache` for each folder of configs.
 * The file is replaced whole and carries its own digest, so one that is damaged or raced only costs time.
 */
export class SourceCache implements SummaryStore {
  readonly #file: string | undefined;
  readonly #stored: ReadonlyMap<string, Summary>;
  readonly #used = new Map<string, Summary>();
  #hasNew = false;

  constructor(dir: string) {
    const root = folderWithPackages(dir);
    const name = root && `sources-${SUMMARY_FORMAT}-${digest(portablePath(root, dir))}`;
    this.#file = root && name && join(root, 'node_modules', '.cache', 'wirefile', name);
    this.#stored = new Map(this.#file ? readEntries(this.#file) : []);
  }

  summaryOf(file: string, inFull = false): Summary {
    return withText(file, undefined, (text) => {
      // The same text can mean one thing in a .ts file, and another in a .tsx or .d.ts file.
      const key = digest(text) + (/(\.d)?\.\w+$/.exec(file)?.[0] ?? '') + (inFull ? ' full' : '');
      const known = this.#used.get(key) ?? this.#stored.get(key);
      const summary = known ?? parse(text, file, inFull);
      // A later parser may take what this one refuses.
      if (summary.problem) return summary;
      this.#hasNew ||= !known;
      this.#used.set(key, summary);
      return summary;
    });
  }

  save(): void {
    if (!this.#hasNew || !this.#file) return;
    this.#hasNew = false;
    // Other environments read other files, so the latest of the rest are kept too.
    const spare = [...this.#stored].filter(([key]) => !this.#used.has(key));
    const json = JSON.stringify([...this.#used, ...spare.slice(0, Math.max(FEWEST_SPARE, this.#used.size))]);
    const draft = `${this.#file}.${process.pid}-${Math.random().toString(36).slice(2)}`;
    try {
      mkdirSync(dirname(draft), { recursive: true });
      try {
        writeFileSync(draft, `${digest(json)}\n${json}`);
        renameSync(draft, this.#file);
      } finally {
        rmSync(draft, { force: true });
      }
    } catch {
      // The disk is read-only or full, and the next boot parses again.
    }
  }
}

function readEntries(file: string): [string, Summary][] {
  try {
    const text = readFileSync(file, 'utf8');
    const json = text.slice(text.indexOf('\n') + 1);
    return text.startsWith(`${digest(json)}\n`) ? (JSON.parse(json) as [string, Summary][]) : [];
  } catch {
    return [];
  }
}

function folderWithPackages(dir: string): string | undefined {
  if (existsSync(join(dir, 'node_modules'))) return dir;
  return dirname(dir) === dir ? undefined : folderWithPackages(dirname(dir));
}
