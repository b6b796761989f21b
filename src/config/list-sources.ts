import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { realPath, stemOf } from '../data/file-paths.js';
import { getOwn, isPlainObject } from '../data/plain-data.js';
import { toPath } from '../data/to-path.js';
import { displayPath } from '../errors/diagnostic.js';
import { nearEnvironment } from '../errors/near-environment.js';
import type { Report } from '../errors/report.js';
import { nearest, quoteList } from '../errors/suggest.js';
import { environmentFiles, findDefaultFile, theOnly } from './find-files.js';
import type { LayerSource } from './read-layers.js';

export interface SourceOptions {
  /** `false` asks for no environment, whatever the variables say. */
  env?: string | false;
  overrides?: unknown;
  base?: string | URL;
}

export interface Sources {
  /** The entry file's real folder, or what stands for it. */
  dir: string;
  /** Where paths in config objects start. */
  objectDir: string;
  /** The files in `source`, without their environment files. */
  files: string[];
  layers: LayerSource[];
}

/** Works out which configs to read, in order: each source, its environment file, then the overrides. */
export function listSources(
  source: unknown,
  options: SourceOptions,
  envVars: NodeJS.ReadOnlyDict<string>,
  report: Report,
): Sources {
  const base = options.base === undefined ? undefined : realPath(toPath(options.base));
  const configs = toConfigs(source ?? findDefaultFile(base ?? process.cwd(), report), 'source', report);
  const files = configs.filter((config) => typeof config === 'string');
  const dir = files[0] === undefined ? (base ?? process.cwd()) : dirname(realPath(files[0]));

  const named = options.env ?? (files.length > 0 ? getOwn(envVars, 'WIREFILE_ENV') || undefined : undefined);
  const environment = named ?? getOwn(envVars, 'NODE_ENV');
  const layers: LayerSource[] = [];
  for (const config of configs) {
    layers.push({ config, isOverride: false });
    if (typeof config !== 'string' || !environment) continue;
    const file = theOnly(environmentFiles(config).get(environment.trim()) ?? [], report);
    if (file !== undefined) layers.push({ config: file, isOverride: false });
  }
  // A source that is missing is reported as that.
  if (
    environment &&
    layers.length === configs.length &&
    (source !== undefined || files.length > 0) &&
    files.every(existsSync)
  ) {
    if (named) reportNoEnvironment(named, files, report);
    else warnOfNearName(environment.trim(), files, report);
  }

  for (const config of toConfigs(options.overrides, 'overrides', report))
    layers.push({ config, isOverride: true });
  return { dir, objectDir: base ?? dir, files, layers };
}

/** The environments that any of `files` has a file for. */
export function listEnvironments(files: readonly string[]): string[] {
  return [...new Set(files.flatMap((file) => [...environmentFiles(file).keys()]))].sort();
}

function toConfigs(given: unknown, name: string, report: Report): (string | object)[] {
  return [given ?? []].flat().flatMap((config: unknown): (string | object)[] => {
    if (isPlainObject(config)) return [config];
    try {
      return [toPath(config as string | URL)];
    } catch {
      const hint = 'Pass a path, a file URL, a config object, or a list of those.';
      report.error('bad-value', { path: name }, `"${name}" holds something that is not a config`, hint);
      return [];
    }
  });
}

// NODE_ENV may name an environment that has no file, but one that nearly matches was meant to.
function warnOfNearName(name: string, files: readonly string[], report: Report): void {
  const near = nearEnvironment(name, listEnvironments(files));
  if (near === undefined) return;
  const message = `NODE_ENV is "${name}", so the file for "${near}" is not used`;
  report.warn(
    'file-not-found',
    { file: files[0], path: 'env' },
    message,
    near.toLowerCase() === name.toLowerCase()
      ? 'Use the same letter case in both.'
      : `Did you mean "${near}"? Use the same name in both.`,
  );
}

function reportNoEnvironment(name: string, files: readonly string[], report: Report): void {
  const [file] = files;
  const known = listEnvironments(files);
  const near = nearest(name, known);
  const stem = file === undefined ? 'services' : stemOf(file);
  const beside = file === undefined ? '' : ` beside ${displayPath(file)}`;
  const listed =
    known.length > 0 ? `The environments are ${quoteList(known)}.` : 'There are no environment files.';
  const fix =
    near === undefined ? `Add ${stem}.${name}.yaml, or name no environment.` : `Did you mean "${near}"?`;
  const message = `There is no file for the environment "${name}"${beside}`;
  report.error('file-not-found', { file, path: 'env' }, message, `${listed} ${fix}`);
}
