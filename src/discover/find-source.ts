import { dirname, join, resolve } from 'node:path';
import { isDirectory, realPath } from '../data/file-paths.js';
import { toPath } from '../data/to-path.js';
import { displayPath } from '../errors/diagnostic.js';
import { nearFileHint } from '../errors/near-file.js';
import { findModuleFile } from '../targets/locate/locate.js';
import { offerRemap } from '../targets/locate/target-problems.js';
import { MODULE_EXTENSION } from '../targets/paths.js';
import { ModuleError } from '../targets/module-error.js';

export interface SearchRoot {
  /** The absolute path that was meant, before `remap`. A file's may lack its extension. */
  path: string;
  /** The folder or file that is there. */
  real: string;
  isFolder: boolean;
}

export interface SearchRootOptions {
  /** Passes over a folder that has the name of a file. */
  wantsFile?: boolean;
  remap?: (path: string) => string;
}

/** The folder or file that `src` names from `dir`, as a path or else as a dotted name. A folder wins over a file. */
export function findSource(src: string | URL, dir: string, options: SearchRootOptions = {}): SearchRoot {
  const { wantsFile = false, remap = (path: string) => path } = options;
  const literal = toPath(src, dir);
  const paths = [literal, ...(typeof src === 'string' ? dottedPaths(src, dir) : [])];
  for (const path of paths) {
    const mapped = remap(path);
    const isFolder = isDirectory(mapped);
    if (isFolder && !wantsFile) return { path, real: realPath(mapped), isFolder };
    const file = findModuleFile(isFolder ? `${mapped}.js` : mapped);
    if (file !== undefined) return { path, real: file, isFolder: false };
  }
  const folder = paths.find(isDirectory);
  if (wantsFile && folder !== undefined) {
    const hint = 'Name a file in it, or use loadClasses() or loadFunctions().';
    throw new ModuleError('bad-value', `${displayPath(folder)} is a folder, not a file`, hint, {
      file: folder,
    });
  }
  const file = remap(literal);
  // `offerRemap` considers the folders above a file. It is given a file inside this one, which may be the one to remap.
  const holds = (inside: string): unknown => isDirectory(dirname(inside)) || findModuleFile(dirname(inside));
  const offer = options.remap && offerRemap(join(literal, 'index.js'), dir, undefined, holds);
  const otherwise = file === literal ? (offer ?? `Paths start at ${dir}.`) : 'Build the project first.';
  const problem = `There is no ${wantsFile ? 'file' : 'folder or file'} at ${displayPath(file)}`;
  throw new ModuleError('file-not-found', problem, nearFileHint(file, otherwise), { file });
}

/** In `..other.thing`, the first dot is `dir`, each further leading dot goes up, and the other dots separate folders. */
function dottedPaths(src: string, dir: string): string[] {
  const [, dots = '', rest] = /^(\.*)([^./\\][^/\\]*)?$/.exec(src) ?? [];
  if (dots === '' && rest === undefined) return [];
  const start = resolve(dir, '../'.repeat(Math.max(0, dots.length - 1)));
  const names = (rest ?? '').split('.');
  const withExtension = [...names.slice(0, -2), names.slice(-2).join('.')];
  return [names, ...(MODULE_EXTENSION.test(src) ? [withExtension] : [])].map((parts) =>
    resolve(start, ...parts),
  );
}
