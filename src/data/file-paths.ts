import { readdirSync, realpathSync } from 'node:fs';
import { basename, dirname, extname, isAbsolute, join, relative, sep } from 'node:path';

export function isPathLike(specifier: string): boolean {
  return /^(\.\.?([/\\]|$)|file:)/.test(specifier) || isAbsolute(specifier);
}

/** A file's name without its folder and its last extension. */
export function stemOf(file: string): string {
  return basename(file, extname(file));
}

/** The names in a folder, sorted. One that cannot be read has none. */
export function namesIn(dir: string): string[] {
  try {
    return readdirSync(dir).sort();
  } catch {
    return [];
  }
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

/** A path from `dir`, spelt the same on every system. */
export function portablePath(dir: string, path: string): string {
  return relative(dir, path).split(sep).join('/') || '.';
}

/** The same path as an import or a target writes it, so that it cannot be taken for a package. */
export function relativeSpecifier(dir: string, path: string): string {
  const rest = portablePath(dir, path);
  return /^\.\.?(\/|$)/.test(rest) || isAbsolute(rest) ? rest : `./${rest}`;
}
