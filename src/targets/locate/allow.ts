import { sep } from 'node:path';
import { canonicalPath, isPathLike, pathWithin } from '../../data/file-paths.js';
import { toPath } from '../../data/to-path.js';
import { findPackage, packageNameOf } from '../../project/find-package.js';

/** The `allow` option, with folders as absolute paths. */
export interface AllowList {
  folders: readonly string[];
  /** Packages, built-ins and `global`. */
  names: readonly string[];
}

export const NOT_ALLOWED_HINT = 'If it is safe to use, add its folder or package to the "allow" option.';

export function createAllowList(entries: readonly string[] | undefined, dir: string): AllowList | undefined {
  return (
    entries && {
      folders: entries.filter(isPathLike).map((path) => toPath(path, dir)),
      names: entries.filter((entry) => !isPathLike(entry)),
    }
  );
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
  const real = canonicalPath(file);
  const holdsFile = (folder: string | undefined): boolean =>
    folder !== undefined &&
    pathWithin(canonicalPath(folder), real)?.split(sep).includes('node_modules') === false;
  if (allow.folders.some(holdsFile)) return true;
  if (!via) return false;
  // An entry with a subpath, such as 'kit/client', allows that specifier and not the rest of its package.
  return allow.names.some((entry) => {
    const name = packageNameOf(entry);
    const applies = name !== '' && name !== 'global' && (entry === name || entry === via.specifier);
    return applies && holdsFile(findPackage(name, via.dir));
  });
}
