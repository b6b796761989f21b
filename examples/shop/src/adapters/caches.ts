import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Cache } from '../ports/index.js';

export class MemoryCache implements Cache {
  readonly #values = new Map<string, string>();

  async get(key: string): Promise<string | undefined> {
    return this.#values.get(key);
  }

  async set(key: string, value: string): Promise<void> {
    this.#values.set(key, value);
  }
}

export class FileCache implements Cache {
  constructor(private readonly folder: string) {}

  get(key: string): Promise<string | undefined> {
    return readFile(this.#fileOf(key), 'utf8').catch(() => undefined);
  }

  async set(key: string, value: string): Promise<void> {
    await mkdir(this.folder, { recursive: true });
    await writeFile(this.#fileOf(key), value);
  }

  #fileOf(key: string): string {
    return join(this.folder, `${encodeURIComponent(key)}.json`);
  }
}
