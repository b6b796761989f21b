import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isDirectory, pathWithin, portablePath, realPath } from '../data/file-paths.js';
import { displayPath } from '../errors/diagnostic.js';
import { describeThrown } from '../errors/wirefile-error.js';
import { compareText } from './find-names.js';
import { ModuleError } from '../targets/module-error.js';
import { MODULE_EXTENSION } from '../targets/paths.js';
import type { Sides } from '../targets/locate/sides.js';
import { matcherOf } from './excludes.js';
import type { SearchRoot } from './find-source.js';

export interface ListOptions {
  /** Look in subfolders too. */
  recursive?: boolean;
  /** Names of files (without their extension) and folders, or globs from the folder that is searched. */
  excludes?: readonly string[] | ReadonlySet<string>;
}

export interface IndexOption {
  /** List `index` files too. Only a search that can tell a re-export from a declaration should. */
  takesIndex?: boolean;
}

/** For a search that starts above a source folder, such as the root of a workspace, and must list the side that is loaded. */
export interface SideOption {
  sides?: Pick<Sides, 'loaded' | 'sourceFoldersIn' | 'sourceOf'>;
}

export interface ExcludesOption {
  /** The config's folder. A pattern in `excludes` may start there, as well as at the searched folder. */
  excludesFrom?: string;
}

export interface ModuleFile {
  /** The file's path below the searched folder as it was written, with no link followed. */
  path: string;
  real: string;
}

/** A source folder that was not shipped is `absent`. */
type EntryKind = 'file' | 'folder' | 'link' | 'absent';

const SKIPPED_NAME = /^(\.|(node_modules|__tests__|__mocks__)$)/;
const SKIPPED_STEM = /^test$|\.(test|spec|test-d|d)$/;

export function stemOf(path: string): string {
  return basename(path).replace(MODULE_EXTENSION, '');
}

/**
 * The modules of a source, each once, sorted by path. Links are followed unless they would form a loop.
 * `callers` are left out: importing a file that awaits this very search would never end.
 */
export function listFiles(
  source: SearchRoot,
  {
    recursive = false,
    excludes = [],
    takesIndex = false,
    sides,
    excludesFrom,
  }: ListOptions & IndexOption & SideOption & ExcludesOption,
  callers: readonly (string | undefined)[],
): ModuleFile[] {
  if (!source.isFolder) return [source];
  const isExcluded = matcherOf([...excludes], excludesFrom && portablePath(excludesFrom, source.path));
  const isSkipped = (stem: string): boolean => SKIPPED_STEM.test(stem) || (stem === 'index' && !takesIndex);
  const leftOut = new Set(callers.flatMap((file) => (file ? realPath(file) : [])));
  const found: (ModuleFile & { rest: string })[] = [];
  const links: (() => void)[] = [];
  const outputs = new Set<string>();

  const visit = (real: string, isFolder: boolean, rest: string, seen: Set<string>): void => {
    if (seen.has(real) || leftOut.has(real)) return;
    if (isFolder) {
      if (recursive && pathWithin(real, source.real) === undefined) walk(real, `${rest}/`, seen);
    } else if (MODULE_EXTENSION.test(rest) && !isSkipped(stemOf(rest))) {
      seen.add(real);
      found.push({ path: join(source.path, rest), real, rest });
    }
  };
  const walk = (folder: string, prefix: string, seen: Set<string>): void => {
    seen.add(folder);
    const entries = readFolder(folder);
    for (const name of sides?.sourceFoldersIn(folder) ?? [])
      if (!entries.has(name)) entries.set(name, 'absent');
    for (const [name, kind] of entries) {
      // TypeScript that was compiled in place is one module, and a target would find the output.
      const output = name.replace(/\.([cm]?)tsx?$/, '.$1js');
      if (SKIPPED_NAME.test(name) || (output !== name && entries.has(output))) continue;
      if (isExcluded(prefix + name)) continue;
      const path = join(folder, name);
      const loaded = recursive && kind !== 'file' ? (sides?.loaded(path) ?? path) : path;
      const rest = prefix + name;
      if (loaded !== path && isDirectory(loaded) && !outputs.has(loaded)) {
        // An output folder is listed under its source's name too, even if the walk has been there under its own.
        outputs.add(loaded);
        visit(realPath(loaded), true, rest, new Set());
      } else if (kind === 'link') links.push(() => visit(realPath(path), isDirectory(path), rest, seen));
      else if (kind !== 'absent') visit(path, kind === 'folder', rest, seen);
    }
  };
  walk(source.real, '', new Set());
  // Links come last, so that a file which is also reached without one goes by its own name.
  for (const enter of links) enter();
  return found.sort((a, b) => compareText(a.rest, b.rest));
}

/** What each entry is, by name, in order. */
function readFolder(folder: string): Map<string, EntryKind> {
  try {
    const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => compareText(a.name, b.name));
    return new Map(
      entries.map((entry) => [
        entry.name,
        entry.isSymbolicLink() ? 'link' : entry.isDirectory() ? 'folder' : 'file',
      ]),
    );
  } catch (cause) {
    const problem = `${displayPath(folder)} cannot be read: ${describeThrown(cause)}`;
    const hint = 'Check its permissions, or add it to "excludes".';
    throw new ModuleError('file-not-found', problem, hint, { file: folder, cause });
  }
}
