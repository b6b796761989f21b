import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Tsconfig } from './read-tsconfig.js';

export type { Tsconfig };

export function nearestTsconfig(dir: string): string | undefined {
  const file = join(dir, 'tsconfig.json');
  if (existsSync(file)) return file;
  return dirname(dir) === dir ? undefined : nearestTsconfig(dirname(dir));
}

/** Finds the tsconfig of each folder. It reads a file once, so make a new one to see edits. */
export class Tsconfigs {
  readonly #byFolder = new Map<string, Tsconfig | undefined>();
  readonly #byFile = new Map<string, (dir: string) => Tsconfig>();

  /** The settings for modules in `dir`: the nearest tsconfig.json, or the one that it refers to for them. */
  of(dir: string): Tsconfig | undefined {
    if (!this.#byFolder.has(dir)) this.#byFolder.set(dir, this.#find(dir));
    return this.#byFolder.get(dir);
  }

  #find(dir: string): Tsconfig | undefined {
    const file = nearestTsconfig(dir);
    if (file === undefined) return undefined;
    const { readTsconfig } = require('./read-tsconfig.js') as typeof import('./read-tsconfig.js');
    const settingsFor = this.#byFile.get(file) ?? readTsconfig(file);
    this.#byFile.set(file, settingsFor);
    return settingsFor(dir);
  }
}
