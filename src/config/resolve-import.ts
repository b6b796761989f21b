import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isPathLike } from '../data/file-paths.js';
import { resolvePackage } from '../targets/locate/resolve-package.js';
import { isConfigFile, isEnvironmentFile, isJsonc } from './find-files.js';

/** The files that one `imports` entry names, in an order that is the same on every file system. */
export function resolveImport(written: string, dir: string, importer?: string): string[] {
  const path = resolve(dir, written);
  if (existsSync(path)) return [path];
  if (!/[*?[{]/.test(written)) {
    const url =
      isPathLike(written) && !written.startsWith('file:') ? undefined : resolvePackage(written, dir);
    const file = typeof url === 'string' && url.startsWith('file:') ? fileURLToPath(url) : undefined;
    return file !== undefined && existsSync(file) ? [file] : [];
  }
  const { globSync } = require('tinyglobby') as typeof import('tinyglobby');
  const options = { cwd: dir, absolute: true, expandDirectories: false };
  const ignore = written.includes('node_modules') ? [] : ['**/node_modules/**'];
  let matches: string[];
  try {
    matches = globSync(written, { ...options, ignore });
  } catch {
    // A pattern that the library cannot compile matches nothing.
    return [];
  }
  const withJsonc = written.includes('jsonc');
  const isWanted = (file: string): boolean => isConfigFile(file) && (withJsonc || !isJsonc(file));
  return matches
    .map((file) => resolve(file))
    .filter((file) => file !== importer && isWanted(file) && !isEnvironmentFile(file, withJsonc))
    .sort();
}
