import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { memoize } from '../data/memoize.js';
import { Packages } from './packages.js';
import type { Tsconfig } from './tsconfig.js';

export function nearestTsconfig(dir: string): string | undefined {
  const file = join(dir, 'tsconfig.json');
  if (existsSync(file)) return file;
  return dirname(dir) === dir ? undefined : nearestTsconfig(dirname(dir));
}

/** Finds the tsconfig of each folder. It reads a file once, so make a new one to see edits. */
export class Tsconfigs {
  constructor(private readonly packages = new Packages()) {}

  readonly read = memoize((file: string): Tsconfig => {
    const { readTsconfig } = require('./read-tsconfig.js') as typeof import('./read-tsconfig.js');
    return readTsconfig(file, this.packages);
  });

  /** The settings for modules in `dir`: the nearest tsconfig.json, or the one that it refers to for them. */
  readonly of = memoize((dir: string): Tsconfig | undefined => this.#find(dir));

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
