import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { globSync } from 'tinyglobby';
import { isEnvironmentFile } from '../../config/find-files.js';
import { namesIn, realPath } from '../../data/file-paths.js';
import type { Documents } from './documents.js';
import type { Files } from './files.js';
import { readEnvironments } from './read-trees.js';
import { CONFIG_FILES, foldersAbove, hasConfigName, isOurs, mayBeConfig } from './recognize.js';

/** What one `wirefile check` looks at: an entry file, its environment files, and what they import. */
export interface App {
  entry: string;
  files: ReadonlySet<string>;
}

const GENERATED = new Set(['vendor', 'dist', 'build', 'out', 'coverage']);
const DEEPEST_SEARCH = 12;

/** The files below `folder` that are the project's own. */
export function searchProject(folder: string, pattern: string): string[] {
  const options = { cwd: folder, absolute: true, followSymbolicLinks: false, deep: DEEPEST_SEARCH };
  return globSync(pattern, { ...options, ignore: ['**/node_modules/**'] })
    .filter((path) => !isGenerated(resolve(path), resolve(folder)))
    .map(realPath);
}

/** A folder with such a name is output only at the top of a package: `packages/build` is a package itself. */
function isGenerated(path: string, root: string): boolean {
  const parent = dirname(path);
  if (path === root || parent === path) return false;
  const isOutput =
    GENERATED.has(basename(path)) && (parent === root || existsSync(join(parent, 'package.json')));
  return isOutput || isGenerated(parent, root);
}

/** Finds the apps of the workspace, and of the files that are open outside it. */
export class Apps {
  #searched: string[] | undefined;
  #latest: App[] = [];

  constructor(
    private readonly documents: Documents,
    private readonly files: Files,
  ) {}

  /** Makes the next answer search the workspace's folders again. */
  searchAgain(): void {
    this.#searched = undefined;
  }

  holding(path: string): App[] {
    return mayBeConfig(path) ? this.all(path).filter(({ files }) => files.has(path)) : [];
  }

  /** A config that another imports is no app: by itself, it would lack what the importer declares. */
  all(...near: string[]): App[] {
    const found = this.#entries(near).map((entry) => ({ entry, files: this.#reach(entry) }));
    this.#latest = found;
    const isImported = (app: App, index: number): boolean =>
      found.some(
        // Of those that import each other, the first stays and reports the loop.
        (other, at) =>
          other !== app && other.files.has(app.entry) && (at < index || !app.files.has(other.entry)),
      );
    return found.filter((app, index) => !isImported(app, index));
  }

  /** For an answer that must miss no file: it searches again, and adds each imported config that loads files of its own. */
  allAfresh(...near: string[]): App[] {
    this.searchAgain();
    const apps = this.all(...near);
    const held = new Set(apps.flatMap(({ files }) => [...files]));
    return [...apps, ...this.#latest.filter(({ files }) => [...files].some((path) => !held.has(path)))];
  }

  #entries(near: readonly string[]): string[] {
    this.#searched ??= this.documents.folders
      .flatMap((folder) => searchProject(folder, CONFIG_FILES))
      .filter((path) => hasConfigName(path) || isOurs(this.files.peek(path)));
    const open = [...near, ...this.documents.openPaths].filter(mayBeConfig);
    const folders = new Set(open.flatMap((path) => [...foldersAbove(path)]));
    const nearby = [...folders]
      .flatMap((folder) => [folder, join(folder, 'config')])
      .flatMap((folder) =>
        namesIn(folder).flatMap((name) => (hasConfigName(name) ? join(folder, name) : [])),
      );
    const bases = open.flatMap((path) => (isEnvironmentFile(path, true) ? siblingsOf(path) : []));
    const earlier = this.#latest.map(({ entry }) => entry);
    return [...new Set([...this.#searched, ...earlier, ...open, ...[...nearby, ...bases].map(realPath)])]
      .filter((path) => !isEnvironmentFile(path, true) && isOurs(this.files.peek(path)))
      .sort();
  }

  // While an import is being typed, the file that it named stays part of the app, and is not checked by itself.
  #reach(entry: string): Set<string> {
    const read = readEnvironments(entry, this.files);
    const isComplete = read.every((one) => one.isComplete);
    const earlier = isComplete ? [] : (this.#latest.find((app) => app.entry === entry)?.files ?? []);
    return new Set([...read.flatMap(({ paths }) => paths), ...earlier]);
  }
}

function siblingsOf(path: string): string[] {
  return namesIn(dirname(path)).flatMap((name) => (mayBeConfig(name) ? join(dirname(path), name) : []));
}
