import { hash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { portablePath } from '../data/file-paths.js';

/** A digest of wirefile's own source, which the build fills in. */
declare const SOURCE_DIGEST: string;

/** Entries that a boot did not use may take this many characters, or as many as those that it did use. */
const SPARE_LENGTH = 200_000;

export function digest(text: string): string {
  return hash('sha256', text, 'base64url').slice(0, 22);
}

/**
 * Keeps what was parsed for the next process, in one file under `node_modules/.cache` for each folder of configs.
 * A key must hold the {@link digest} of the text that was parsed, so that no entry can be stale. Values are JSON.
 *
 * The file is replaced whole, and starts with a checksum of its entries and of the wirefile that wrote them.
 * So a file that is damaged, half written or from another version only costs time.
 */
export class DiskCache {
  #opened: { file: string | undefined; stored: ReadonlyMap<string, unknown> } | undefined;
  readonly #used = new Map<string, unknown>();
  #hasNew = false;

  /** Nothing is read until the first `get`. */
  constructor(private readonly dir: string) {}

  /** False if the project has no `node_modules`, so that nothing can be kept. */
  get exists(): boolean {
    return this.#open().file !== undefined;
  }

  get(key: string): unknown {
    const value = this.#used.get(key) ?? this.#open().stored.get(key);
    if (value !== undefined) this.#used.set(key, value);
    return value;
  }

  set(key: string, value: unknown): void {
    this.#used.set(key, value);
    this.#hasNew = true;
  }

  /** Writes the file if there are new entries, and if it can. */
  save(): void {
    if (!this.#hasNew) return;
    this.#hasNew = false;
    const { file, stored } = this.#open();
    if (file === undefined) return;
    // Other environments read other files, so the latest of the entries that were not used are kept too.
    const entries = [...this.#used].map((entry) => JSON.stringify(entry));
    let room = Math.max(
      SPARE_LENGTH,
      entries.reduce((sum, { length }) => sum + length, 0),
    );
    for (const entry of stored) {
      const json = this.#used.has(entry[0]) ? undefined : JSON.stringify(entry);
      if (json === undefined || json.length > room) continue;
      room -= json.length;
      entries.push(json);
    }
    const json = `[${entries.join()}]`;
    replaceFile(file, `${checksum(json)}\n${json}`);
  }

  #open(): { file: string | undefined; stored: ReadonlyMap<string, unknown> } {
    if (this.#opened) return this.#opened;
    const file = cacheFileFor(this.dir);
    return (this.#opened = { file, stored: new Map(file === undefined ? [] : readEntries(file)) });
  }
}

function checksum(json: string): string {
  return digest(SOURCE_DIGEST + digest(json));
}

function cacheFileFor(dir: string): string | undefined {
  try {
    for (let root = dir; ; root = dirname(root)) {
      const packages = join(root, 'node_modules');
      if (existsSync(packages)) return join(packages, '.cache/wirefile', digest(portablePath(root, dir)));
      if (dirname(root) === root) return undefined;
    }
  } catch {
    // Under Node's permission model, even looking for a folder can be refused.
    return undefined;
  }
}

function readEntries(file: string): [string, unknown][] {
  try {
    const text = readFileSync(file, 'utf8');
    const json = text.slice(text.indexOf('\n') + 1);
    return text.startsWith(`${checksum(json)}\n`) ? (JSON.parse(json) as [string, unknown][]) : [];
  } catch {
    return [];
  }
}

function replaceFile(file: string, text: string): void {
  const draft = `${file}.${process.pid}-${Math.random().toString(36).slice(2)}`;
  try {
    mkdirSync(dirname(draft), { recursive: true });
    try {
      writeFileSync(draft, text);
      renameSync(draft, file);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch {
    // The disk is read-only or full, and the next boot parses again.
  }
}
