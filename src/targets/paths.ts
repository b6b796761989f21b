import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { isDirectory } from '../data/file-paths.js';
import { toPath } from '../data/to-path.js';
import { displayPath } from '../errors/diagnostic.js';
import { nearFileHint } from '../errors/near-file.js';
import { findModuleFile } from './locate/locate.js';
import { ModuleError } from './module-error.js';
import { checkArgument, LOCATION } from './option-rules.js';

export const MODULE_EXTENSION = /\.([cm]?[jt]s|[jt]sx)$/;

/** The folder at `location`, or the one that holds it if it is a file, so that `import.meta.url` will do. */
export function folderOf(location: string | URL = '.'): string {
  const path = toPath(location);
  return existsSync(path) && !isDirectory(path) ? dirname(path) : path;
}

/** The real file that a path from the working directory stands for, found as a target's would be. */
export function existingFile(location: string | URL): string {
  checkArgument('path', location, LOCATION);
  const path = toPath(location);
  const file = findModuleFile(path);
  if (file !== undefined) return file;
  const hint = nearFileHint(
    path,
    'Name a file, or a folder with an index file. Paths start at the working directory.',
  );
  throw new ModuleError('file-not-found', `There is no module at ${displayPath(path)}`, hint, { file: path });
}
