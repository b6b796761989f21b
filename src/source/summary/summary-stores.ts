import { readFileSync } from 'node:fs';
import { describeThrown } from '../../errors/wirefile-error.js';
import { digest, type DiskCache } from '../../project/disk-cache.js';
import type { Summary } from './summary.js';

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

/** Keeps summaries on disk, by the digest of their text. */
export class SourceCache implements SummaryStore {
  constructor(private readonly cache: DiskCache) {}

  summaryOf(file: string, inFull = false): Summary {
    return withText(file, undefined, (text) => {
      // The same text can mean one thing in a .ts file, and another in a .tsx or .d.ts file.
      const key = digest(text) + (/(\.d)?\.\w+$/.exec(file)?.[0] ?? '') + (inFull ? ' full' : '');
      const known = this.cache.get(key) as Summary | undefined;
      if (known) return known;
      const summary = parse(text, file, inFull);
      if (!summary.problem) this.cache.set(key, summary);
      return summary;
    });
  }

  save(): void {
    this.cache.save();
  }
}
