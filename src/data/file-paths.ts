import { readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, extname, isAbsolute, join, relative, sep } from 'node:path';

export function isPathLike(specifier: string): boolean {
  return /^(\.\.?([/\\]|$)|file:)/.test(specifier) || isAbsolute(specifier);
}

/** A file's name without its folder and its last extension. */
export function stemOf(file: string): string {
  return basename(file, extname(file));
}

export function isFile(path: string): boolean {
  return statOf(path)?.isFile() === true;
}

export function isDirectory(path: string): boolean {
  return statOf(path)?.isDirectory() === true;
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Whether a path leads through a node_modules folder. The real path of a workspace package does not. */
export function isInstalled(path: string): boolean {
  return path.includes(`${sep}node_modules${sep}`);
}

/** The names in a folder, sorted. One that cannot be read has none. */
export function namesIn(dir: string): string[] {
  try {
    return readdirSync(dir).sort();
  } catch {
    return [];
  }
}

// On Windows the native call also rewrites a `subst` drive, a short name and `c:`, which Node's loaders do not.
const followLinks = process.platform === 'win32' ? realpathSync : realpathSync.native;

/** The real path of a file, as Node's loaders spell it. Of one that does not exist, the part that does is made real. */
export function realPath(path: string): string {
  return followExisting(path, followLinks);
}

function followExisting(path: string, follow: (path: string) => string): string {
  try {
    return follow(path);
  } catch {
    const parent = dirname(path);
    return parent === path ? path : join(followExisting(parent, follow), basename(path));
  }
}

/** The one spelling that the system has for a file, for judging where it lies. */
export function canonicalPath(path: string): string {
  return followExisting(path, realpathSync.native);
}

/** A name that is empty, `.` or `..`. */
const UNRESOLVED_NAME = /(^|[/\\])\.{0,2}([/\\]|$)/;

/** As `relative`, which resolves both paths again. A scan asks this of every file, nearly always about a folder above it. */
function pathFrom(dir: string, path: string): string {
  const rest = sep === '/' && dir !== '' && path.startsWith(dir + sep) ? path.slice(dir.length + 1) : '';
  return UNRESOLVED_NAME.test(rest) ? relative(dir, path) : rest;
}

/** The rest of `path` below `folder`, or `undefined` if it lies elsewhere. */
export function pathWithin(folder: string, path: string): string | undefined {
  const rest = pathFrom(folder, path);
  return rest === '..' || rest.startsWith(`..${sep}`) || isAbsolute(rest) ? undefined : rest;
}

/** A path from `dir`, spelt the same on every system. */
export function portablePath(dir: string, path: string): string {
  return pathFrom(dir, path).replaceAll(sep, '/') || '.';
}

/** The same path as an import or a target writes it, so that it cannot be taken for a package. */
export function relativeSpecifier(dir: string, path: string): string {
  const rest = portablePath(dir, path);
  return /^\.\.?(\/|$)/.test(rest) || isAbsolute(rest) ? rest : `./${rest}`;
}
