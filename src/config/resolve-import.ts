import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isPathLike } from '../data/file-paths.js';
import { findPackage, packageNameOf } from '../project/find-package.js';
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

/** What to do about an entry for which {@link resolveImport} found nothing. */
export function adviceForMissingImport(written: string, dir: string): string {
  if (written.includes('${')) return 'Write the path itself: ${…} does not work in "imports".';
  const name = packageNameOf(written);
  const root = isPathLike(written) ? undefined : findPackage(name, dir);
  const subpath = `.${written.slice(name.length)}`;
  if (root === undefined || subpath === '.' || !existsSync(join(root, subpath)))
    return 'Check the path, or write { path, optional: true }.';
  return `The file exists, but ${name} does not export it. Add "${subpath}": "${subpath}" to "exports" in its package.json.`;
}
