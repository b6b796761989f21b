import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { toPath } from '../data/to-path.js';

/** The `allow` option, with folders as absolute paths. */
export interface AllowList {
  folders: readonly string[];
  /** Packages, built-ins and `global`. */
  names: readonly string[];
}

export const NOT_ALLOWED_HINT = 'If it is safe to use, add its folder or package to the "allow" option.';

export function isPathLike(specifier: string): boolean {
  return /^(\.\.?([/\\]|$)|file:)/.test(specifier) || isAbsolute(specifier);
}

export function createAllowList(entries: readonly string[] | undefined, dir: string): AllowList | undefined {
  return (
    entries && {
      folders: entries.filter(isPathLike).map((path) => toPath(path, dir)),
      names: entries.filter((entry) => !isPathLike(entry)),
    }
  );
}

/** The real path of a file. Of one that does not exist, the part that does exist is made real. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    const parent = dirname(path);
    return parent === path ? path : join(realPath(parent), basename(path));
  }
}

/** The rest of `path` below `folder`, or `undefined` if it lies elsewhere. */
export function pathWithin(folder: string, path: string): string | undefined {
  const rest = relative(folder, path);
  return rest === '..' || rest.startsWith(`..${sep}`) || isAbsolute(rest) ? undefined : rest;
}

/** Whether a built-in module (`node:http`) or `global` may be used. */
export function allowsName(allow: AllowList | undefined, name: string): boolean {
  return !allow || allow.names.some((entry) => entry === name || `node:${entry}` === name);
}

/**
 * Whether `file` may be used, judged on real paths. `via` is how and where the config named it: a package
 * counts only for files that really lie in it, as found from there. Neither a folder nor a package covers the
 * `node_modules` inside it.
 */
export function allowsFile(
  allow: AllowList | undefined,
  file: string,
  via?: { specifier: string; dir: string },
): boolean {
  if (!allow) return true;
  const real = realPath(file);
  const holdsFile = (folder: string | undefined): boolean =>
    folder !== undefined && pathWithin(realPath(folder), real)?.split(sep).includes('node_modules') === false;
  if (allow.folders.some(holdsFile)) return true;
  if (!via) return false;
  // An entry with a subpath, such as 'kit/client', allows that specifier and not the rest of its package.
  return allow.names.some((entry) => {
    const name = packageNameOf(entry);
    const applies = name !== '' && name !== 'global' && (entry === name || entry === via.specifier);
    return applies && holdsFile(findPackage(name, via.dir));
  });
}

export function packageNameOf(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
}

/** The folder of the installed package that a module in `dir` would get. */
export function findPackage(name: string, dir: string): string | undefined {
  const root = join(dir, 'node_modules', name);
  if (existsSync(root)) return root;
  return dirname(dir) === dir ? undefined : findPackage(name, dirname(dir));
}
