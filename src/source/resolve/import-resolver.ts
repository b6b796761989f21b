import { dirname, join, resolve, sep } from 'node:path';
import { isInstalled, isPathLike, pathWithin, portablePath, realPath } from '../../data/file-paths.js';
import { isPlainObject } from '../../data/plain-data.js';
import { findPackage, packageNameOf } from '../../project/find-package.js';
import { MODULE_SUFFIX } from '../../project/module-files.js';
import { subpathsOf, targetsOf } from '../../project/package-maps.js';
import type { Package, Packages } from '../../project/packages.js';
import { substitute, textsIn } from '../../project/path-patterns.js';
import type { ImportRules } from './import-rules.js';
import type { ModuleFinder } from './module-finder.js';
import { coversTypeScript } from './version-range.js';

/** Where an import leads. It has neither field if it leads nowhere. */
export interface ResolvedImport {
  file?: string;
  /** The specifier by which it reached a package. A package that ships no types has no `file`. */
  outside?: string;
}

/** The rules of one search. In a package, only types are looked for. */
type ImportSearch = ImportRules & { typesOnly?: boolean };

// A generated package may start with a dot, as `.prisma` does.
const PACKAGE_NAME = /^(@[\w.-]+\/|\.)?\w[\w.-]*$/;
const NAMES_FOLDER = /(^|\/)\.{0,2}$/;

export function isPackageSpecifier(specifier: string): boolean {
  return PACKAGE_NAME.test(packageNameOf(specifier));
}

/** TypeScript's module resolution, step by step. It differs in one way: it never looks in `@types`. */
export class ImportResolver {
  constructor(
    private readonly packages: Packages,
    private readonly finder: ModuleFinder,
  ) {}

  /** What `specifier` means in a file in `dir`. */
  resolve(specifier: string, dir: string, rules: ImportRules): ResolvedImport {
    // Under `node10`, types anywhere come before JavaScript anywhere.
    const typed = rules.conditions ? undefined : this.#resolve(specifier, dir, { ...rules, typesOnly: true });
    return typed?.file === undefined ? this.#resolve(specifier, dir, rules) : typed;
  }

  /** The file, or else the folder's index file, at an absolute path. */
  atPath(path: string, search: ImportSearch, isFolder = false): string | undefined {
    return (
      (isFolder ? undefined : this.#file(path, search)) ??
      (search.needsExtension ? undefined : this.#folder(path, this.packages.at(path), search))
    );
  }

  #resolve(specifier: string, dir: string, search: ImportSearch): ResolvedImport {
    if (isPathLike(specifier)) return { file: this.#relative(specifier, dir, search) };
    const aliased = first(search.aliases?.pathsOf(specifier), (path) =>
      this.atPath(path, search, specifier.endsWith('/')),
    );
    if (aliased !== undefined) {
      const isPackage = isInstalled(aliased) && !isInstalled(dir) && isPackageSpecifier(specifier);
      return { file: aliased, outside: isPackage ? specifier : undefined };
    }
    if (specifier.startsWith('#')) return this.#subpathImport(specifier, dir, search);
    const own = this.#selfName(specifier, dir, search);
    return own === undefined ? this.#installed(specifier, dir, search) : { file: own };
  }

  #relative(specifier: string, dir: string, search: ImportSearch): string | undefined {
    const path = resolve(dir, specifier);
    return (
      first(inRootDirs(path, specifier.endsWith('/'), search), (one) =>
        this.atPath(one, search, specifier.endsWith('/')),
      ) ?? this.atPath(path, search, NAMES_FOLDER.test(specifier))
    );
  }

  #subpathImport(specifier: string, dir: string, search: ImportSearch): ResolvedImport {
    const scope = this.packages.around(dir);
    if (!scope || !search.conditions) return {};
    const results = this.#targets(scope.manifest.imports, specifier, search).map((target): ResolvedImport => {
      if (target.startsWith('./')) return { file: this.#named(join(scope.root, target), search) };
      return isPackageSpecifier(target) ? this.#resolve(target, scope.root, search) : {};
    });
    return results.find(({ file }) => file) ?? results.find(({ outside }) => outside) ?? {};
  }

  #selfName(specifier: string, dir: string, search: ImportSearch): string | undefined {
    const scope = this.packages.around(dir);
    const name = packageNameOf(specifier);
    if (scope?.name !== name || !scope.manifest.exports || !search.conditions) return undefined;
    const subpath = subpathOf(specifier);
    const typed = search.aliases?.options.allowJs
      ? undefined
      : this.#exported(scope, subpath, { ...search, typesOnly: true });
    return typed ?? this.#exported(scope, subpath, search);
  }

  /** An install that has no types for the specifier gives way to one further up. */
  #installed(specifier: string, dir: string, search: ImportSearch): ResolvedImport {
    const name = packageNameOf(specifier);
    const found = isPackageSpecifier(specifier) ? findPackage(name, dir) : undefined;
    if (found === undefined) return {};
    const file = this.#inPackage(realPath(found), subpathOf(specifier), {
      ...search,
      typesOnly: true,
    });
    const holder = found.slice(0, -join('node_modules', name).length);
    const above = file === undefined && pathWithin(holder, dir) !== undefined ? dirname(holder) : undefined;
    const isTop = above === undefined || above === holder;
    return { outside: specifier, file: isTop ? file : this.#installed(specifier, above, search).file };
  }

  #inPackage(root: string, subpath: string, search: ImportSearch): string | undefined {
    const found = this.packages.at(root);
    if (found?.manifest.exports && search.conditions) return this.#exported(found, subpath, search);
    // An ES module cannot import a folder, but it does get the index.js of a package.
    const index = search.needsExtension ? [join(root, 'index.js')] : [];
    if (subpath === '')
      return this.#folder(root, found, search) ?? first(index, (one) => this.#file(one, search));
    const path = join(root, subpath);
    const nested = this.packages.at(resolve(path));
    const load = (one: string): string | undefined =>
      this.#file(one, search) ?? this.#folder(resolve(one), nested ?? found, search);
    return first((nested ? undefined : versionedPaths(found, root, subpath.slice(1))) ?? [path], load);
  }

  #exported({ root, manifest }: Package, subpath: string, search: ImportSearch): string | undefined {
    const targets = this.#targets(subpathsOf(manifest.exports), `.${subpath}`, search);
    return first(targets, (target) =>
      target.startsWith('./') ? this.#named(join(root, target), search) : undefined,
    );
  }

  #targets(map: unknown, specifier: string, { conditions = [] }: ImportSearch): string[] {
    const holds = (condition: string): boolean =>
      conditions.includes(condition) ||
      (conditions.includes('types') &&
        condition.startsWith('types@') &&
        coversTypeScript(condition.slice(6)));
    return targetsOf(map, specifier, holds);
  }

  /** The module that a folder stands for: what its package.json names, or else its index file. */
  #folder(folder: string, found: Package | undefined, search: ImportSearch): string | undefined {
    const { typings, types, main, type } = found?.manifest ?? {};
    const [entry] = found?.root === folder ? textsIn([typings, types, main].filter(Boolean)) : [];
    const inner = { ...search, needsExtension: search.needsExtension && type === 'module' };
    const load = (path: string): string | undefined =>
      this.#file(path, inner) ?? this.#file(join(path, 'index'), inner);
    const versioned = versionedPaths(found, folder, portablePath(folder, resolve(folder, entry ?? 'index')));
    if (versioned) return first(versioned, load);
    return (
      (entry === undefined ? undefined : load(resolve(folder, entry))) ??
      this.#file(join(folder, 'index'), search)
    );
  }

  /** A path in "exports" or "imports" gets no extension added. */
  #named(path: string, search: ImportSearch): string | undefined {
    return this.#file(path, { ...search, needsExtension: !search.triesEveryExtension });
  }

  #file(path: string, search: ImportSearch): string | undefined {
    const [extension] = MODULE_SUFFIX.exec(path) ?? [];
    if (path.endsWith(sep + (extension ?? ''))) return undefined;
    if (extension !== undefined) return this.finder.find(path, search);
    if (search.needsExtension) return undefined;
    const guesses = search.triesEveryExtension ? ['.js', '.mjs', '.cjs'] : ['.js'];
    return first(guesses, (guess) => this.finder.find(path + guess, search));
  }
}

/** With `rootDirs`, a relative import may lead into any of those folders, as if they were one. */
function inRootDirs(path: string, isFolder: boolean, { rootDirs: roots }: ImportSearch): string[] {
  if (roots.length === 0) return [];
  const [rest] = roots
    .flatMap((root) => pathWithin(root, path) ?? [])
    .filter((one) => one !== '' || isFolder)
    .sort((a, b) => a.length - b.length);
  return rest === undefined ? [] : [path, ...roots.map((root) => join(root, rest))];
}

/** Where the "typesVersions" of a package send a path from `folder`, if they have a key for that path. */
function versionedPaths(found: Package | undefined, folder: string, path: string): string[] | undefined {
  const versions = found?.manifest.typesVersions;
  if (!isPlainObject(versions)) return undefined;
  const [, patterns] = Object.entries(versions).find(([range]) => coversTypeScript(range)) ?? [];
  return isPlainObject(patterns) ? substitute(patterns, path)?.map((one) => join(folder, one)) : undefined;
}

/** What follows a package's name. It is empty, or starts with a slash. */
function subpathOf(specifier: string): string {
  return specifier.slice(packageNameOf(specifier).length).replace(/^\/$/, '');
}

function first(
  paths: readonly string[] = [],
  find: (path: string) => string | undefined,
): string | undefined {
  for (const path of paths) {
    const file = find(path);
    if (file !== undefined) return file;
  }
  return undefined;
}
