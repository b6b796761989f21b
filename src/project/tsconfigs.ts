import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Packages } from './packages.js';
import type { Tsconfig } from './tsconfig.js';

export function nearestTsconfig(dir: string): string | undefined {
  const file = join(dir, 'tsconfig.json');
  if (existsSync(file)) return file;
  return dirname(dir) === dir ? undefined : nearestTsconfig(dirname(dir));
}

/** Finds the tsconfig of each folder. It reads a file once, so make a new one to see edits. */
export class Tsconfigs {
  readonly #byFolder = new Map<string, Tsconfig | undefined>();
  readonly #byFile = new Map<string, Tsconfig>();

  constructor(private readonly packages = new Packages()) {}

  read(file: string): Tsconfig {
    const { readTsconfig } = require('./read-tsconfig.js') as typeof import('./read-tsconfig.js');
    const tsconfig = this.#byFile.get(file) ?? readTsconfig(file, this.packages);
    this.#byFile.set(file, tsconfig);
    return tsconfig;
  }

  /** The settings for modules in `dir`: the nearest tsconfig.json, or the one that it refers to for them. */
  of(dir: string): Tsconfig | undefined {
    if (!this.#byFolder.has(dir)) this.#byFolder.set(dir, this.#find(dir));
    return this.#byFolder.get(dir);
  }

  #find(dir: string): Tsconfig | undefined {
    const file = nearestTsconfig(dir);
    if (file === undefined) return undefined;
    const nearest = this.read(file);
    if (!nearest.isSolution) return nearest;
    const parts = nearest.settings.references.map((reference) => this.read(reference));
    return (
      parts.find((part) => part.includes(join(dir, 'index.ts'))) ??
      [nearest, ...parts].find(({ options }) => options.paths) ??
      nearest
    );
  }
}
