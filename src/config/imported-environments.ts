import { existsSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { realPath, stemOf } from '../data/file-paths.js';
import { displayPath, type Place } from '../errors/diagnostic.js';
import type { Report } from '../errors/report.js';
import { environmentFiles, theOnly } from './find-files.js';
import type { Tree } from './tree.js';

/** How a layer came to be read. */
export interface LayerRole {
  /** The `imports` entry that named it. */
  importedAt?: Place;
  /** What that entry says under `environments`, if anything. It is always true for a module. */
  hasEnvironments?: boolean;
  /** For an environment file, the real path of the file that it belongs to. */
  baseFile?: string;
}

type RoleLayer = LayerRole & { tree: Tree };

/** The file that an imported `file` has for `environment`, if it has one. */
export function environmentFileOf(file: string, environment: string, report: Report): string | undefined {
  return theOnly(filesFor(file, environment), report);
}

// A glob may import thousands of files from one folder, so the folder is listed only if such a file exists.
function filesFor(file: string, environment: string): string[] {
  const isThere = (path: string): boolean =>
    [...new Set([extname(path), '.yaml', '.yml', '.json', '.jsonc'])].some((extension) =>
      existsSync(join(dirname(path), `${stemOf(path)}.${environment}${extension}`)),
    );
  return [...new Set([file, realPath(file)])].some(isThere)
    ? (environmentFiles(file).get(environment) ?? [])
    : [];
}

/** Warns of a file such as `mail.production.yaml` beside an imported `mail.yaml`, when nothing loads it. */
export function warnOfUnloadedFiles(layers: readonly RoleLayer[], environment: string, report: Report): void {
  const loaded = new Set(layers.map(({ tree }) => tree.at.origin.file));
  for (const { tree, importedAt, hasEnvironments, baseFile } of layers) {
    const { file } = tree.at.origin;
    if (!importedAt || file === undefined || (hasEnvironments ?? baseFile) !== undefined) continue;
    const [passedOver] = filesFor(file, environment);
    if (passedOver === undefined || loaded.has(realPath(passedOver))) continue;
    report.warn(
      'file-not-found',
      importedAt,
      `${displayPath(passedOver)} is not loaded, since this import does not ask for environment files`,
      'Write the import as { path: …, environments: true }. If that file is not meant to load, write false.',
    );
  }
}
