import { extname, join } from 'node:path';
import { isFile, realPath } from '../../data/file-paths.js';
import { hasNodeFlag } from '../node-flags.js';

/** For each extension, those that the same module has before or after it is compiled. */
const TWINS: Record<string, readonly string[]> = {
  '.js': ['.ts', '.tsx'],
  '.mjs': ['.mts'],
  '.cjs': ['.cts'],
  '.jsx': ['.tsx'],
  '.ts': ['.js'],
  '.mts': ['.mjs'],
  '.cts': ['.cjs'],
  '.tsx': ['.js', '.jsx'],
};
export const EXTENSIONS = Object.keys(TWINS);

export const PRESERVES_SYMLINKS =
  hasNodeFlag('--preserve-symlinks') || process.env.NODE_PRESERVE_SYMLINKS === '1';

/** The path by which Node knows the module at an absolute path: the real one, but for `--preserve-symlinks`. */
function modulePath(path: string): string {
  return PRESERVES_SYMLINKS ? path : realPath(path);
}

/** The module that `path` stands for: itself, its TypeScript or JavaScript twin, or it with an extension. */
export function findModuleFile(path: string): string | undefined {
  if (isFile(path)) return modulePath(path);
  const extension = extname(path);
  const stem = path.slice(0, path.length - extension.length);
  const file = [
    ...(TWINS[extension] ?? []).map((twin) => stem + twin),
    ...EXTENSIONS.map((added) => path + added),
    ...EXTENSIONS.map((added) => join(path, `index${added}`)),
  ].find(isFile);
  return file === undefined ? undefined : modulePath(file);
}
