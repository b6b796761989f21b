import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { portablePath, realPath } from '../data/file-paths.js';
import { toPath } from '../data/to-path.js';
import { displayPath } from '../errors/diagnostic.js';
import { nearFileHint } from '../errors/near-file.js';
import { findModuleFile } from '../modules/locate/locate.js';
import { isDirectory, MODULE_EXTENSION } from '../modules/paths.js';
import { ModuleError } from '../modules/module-error.js';

export interface Source {
  /** The absolute path that was meant, before `remap`. A file's may lack its extension. */
  path: string;
  /** The folder or file that is there. */
  real: string;
  isFolder: boolean;
}

export interface SourceOptions {
  /** Passes over a folder that has the name of a file. */
  wantsFile?: boolean;
  remap?: (path: string) => string;
}

/** What `src` names from `dir`, as a path or else dotted. A folder comes before a file of the same name. */
export function findSource(src: string | URL, dir: string, options: SourceOptions = {}): Source {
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
  const offer = options.remap ? offerRemap(literal, dir) : '';
  const otherwise = file === literal ? `Paths start at ${dir}.${offer}` : 'Build the project first.';
  const problem = `There is no ${wantsFile ? 'file' : 'folder or file'} at ${displayPath(file)}`;
  throw new ModuleError('file-not-found', problem, nearFileHint(file, otherwise), { file });
}

/** For a deployment that has only the compiler's output. */
function offerRemap(path: string, dir: string): string {
  const [top = ''] = portablePath(dir, path).split('/');
  const output = ['dist', 'build'].find((name) => isDirectory(resolve(dir, name)));
  if (output === undefined || existsSync(resolve(dir, top))) return '';
  return ` If it is compiled to ${output}, set the option "remap: { './${top}': './${output}' }", or pass --remap ./${top}=./${output}.`;
}

/** In `..other.thing`, the first dot is `dir`, each further leading dot goes up, and the rest part folders. */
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
