import { join, resolve, sep } from 'node:path';
import { pathWithin, realPath } from '../../data/file-paths.js';

interface RemapEntry {
  /** The key, as it was written. */
  written: string;
  from: string;
  to: string;
  realTo: string;
  isUsed: boolean;
}

/** The `remap` option, which sends the paths in one folder to another. The longest match wins. */
export class Remap {
  readonly #entries: RemapEntry[];

  constructor(dir: string, folders: Readonly<Record<string, string>> = {}) {
    this.#entries = Object.entries(folders)
      .map(([written, to]) => ({
        written,
        from: realPath(resolve(dir, written)),
        to: resolve(dir, to),
        realTo: realPath(resolve(dir, to)),
        isUsed: false,
      }))
      .sort((a, b) => b.from.length - a.from.length);
  }

  /** Whether any entry leads to another folder. `{ './src': import.meta.dirname }` does not while the source runs. */
  get movesAnything(): boolean {
    return this.#entries.some(({ from, realTo }) => from !== realTo);
  }

  /** The keys that no path has matched so far. */
  get unused(): string[] {
    return this.#entries.filter(({ isUsed }) => !isUsed).map(({ written }) => written);
  }

  /** Where an absolute path is sent, if an entry covers it. With `{ '.': './dist' }`, `dist` itself stays put. */
  apply(path: string): string | undefined {
    for (const entry of this.#entries) {
      const { from, to, realTo } = entry;
      const rest = restBelow(from, path);
      if (rest === undefined) continue;
      entry.isUsed = true;
      const isOutput = pathWithin(from, realTo) && pathWithin(realTo, join(from, rest)) !== undefined;
      return isOutput ? path : join(to, rest);
    }
    return undefined;
  }

  /** The path that is sent to this one, if there is one. */
  undo(path: string): string | undefined {
    for (const { from, realTo } of this.#entries) {
      const rest = restBelow(realTo, path);
      const isInSource = pathWithin(realTo, from) !== undefined && restBelow(from, path) !== undefined;
      if (rest !== undefined && !isInSource) return join(from, rest);
    }
    return undefined;
  }
}

/** A folder's entry does not cover the packages that are installed in it. */
function restBelow(folder: string, path: string): string | undefined {
  const rest = pathWithin(folder, path) ?? pathWithin(folder, realPath(path));
  return rest?.split(sep).includes('node_modules') ? undefined : rest;
}
