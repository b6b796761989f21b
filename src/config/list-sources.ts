import { dirname } from 'node:path';
import { realPath, stemOf } from '../data/file-paths.js';
import { getOwn, isPlainObject } from '../data/plain-data.js';
import { toPath } from '../data/to-path.js';
import { displayPath } from '../errors/diagnostic.js';
import { nearEnvironment } from '../errors/near-environment.js';
import type { Report } from '../errors/report.js';
import { nearest, quoteList } from '../errors/suggest.js';
import { environmentFiles, findDefaultFile, theOnly } from './find-files.js';
import { warnOfUnloadedFiles } from './imported-environments.js';
import { warnOfMisnamedFiles } from './misnamed-environments.js';
import type { Layer, LayerSource } from './read-layers.js';

export interface SourceOptions {
  /** `false` asks for no environment, whatever the variables say. */
  env?: string | false;
  overrides?: unknown;
  base?: string | URL;
}

/** The environment in use, and what named it. */
interface Environment {
  name: string;
  from: 'env' | 'WIREFILE_ENV' | 'NODE_ENV';
}

export interface Sources {
  /** The entry file's real folder. With no file, the `base` option or the working directory. */
  dir: string;
  /** Where paths in config objects start. */
  objectDir: string;
  /** The files in `source`, without their environment files. */
  files: string[];
  layers: LayerSource[];
  environment: Environment | undefined;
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

  const environment = chooseEnvironment(options, envVars);
  const name = environment?.name;
  const layers = configs.flatMap((config): LayerSource[] => {
    const own = {
      config,
      isOverride: false,
      isEntry: config === (files[0] ?? configs[0]),
      environment: name,
    };
    if (typeof config !== 'string' || name === undefined) return [own];
    const file = theOnly(environmentFiles(config).get(name) ?? [], report);
    return file === undefined ? [own] : [own, { ...own, config: file, baseFile: realPath(config) }];
  });
  for (const config of toConfigs(options.overrides, 'overrides', report))
    layers.push({ config, isOverride: true, environment: name });
  return { dir, objectDir: base ?? dir, files, layers, environment };
}

function chooseEnvironment(
  { env }: SourceOptions,
  envVars: NodeJS.ReadOnlyDict<string>,
): Environment | undefined {
  if (env !== undefined) return env ? { name: env.trim(), from: 'env' } : undefined;
  for (const from of ['WIREFILE_ENV', 'NODE_ENV'] as const) {
    const name = getOwn(envVars, from);
    if (name) return { name: name.trim(), from };
  }
  return undefined;
}

/** Once `layers` are read, warns of environment files that were passed over, and throws if a named one has none. */
export function checkEnvironment(
  { files, environment }: Sources,
  layers: readonly Layer[],
  report: Report,
): void {
  if (!environment) return;
  const { name, from } = environment;
  warnOfUnloadedFiles(layers, name, report);
  const known = listEnvironments(files, layers);
  if (known.includes(name)) return;
  warnOfMisnamedFiles(files, layers, name, report);
  // WIREFILE_ENV is set for the whole process, so it is no mistake that a config object has no file for it.
  const isNamed = from === 'env' || (from === 'WIREFILE_ENV' && files.length + known.length > 0);
  if (isNamed) refuseEnvironment(name, known, files[0], report);
  else warnOfNearName(name, known, files[0], report);
}

/** The environments that there is a file for: beside any of `files`, or beside an import of `layers` that asks. */
export function listEnvironments(files: readonly string[], layers: readonly Layer[] = []): string[] {
  const imported = layers.flatMap(
    ({ tree, hasEnvironments, baseFile }) => (hasEnvironments ? tree.at.origin.file : baseFile) ?? [],
  );
  return [
    ...new Set([...new Set([...files, ...imported])].flatMap((file) => [...environmentFiles(file).keys()])),
  ].sort();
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

// NODE_ENV need not have a file. But if a file's name nearly matches it, that file was probably meant to load.
function warnOfNearName(
  name: string,
  known: readonly string[],
  file: string | undefined,
  report: Report,
): void {
  const near = nearEnvironment(name, known);
  if (near === undefined) return;
  const message = `NODE_ENV is "${name}", so the file for "${near}" is not used`;
  report.warn(
    'file-not-found',
    { file, path: 'env' },
    message,
    near.toLowerCase() === name.toLowerCase()
      ? 'Use the same letter case in both.'
      : `Rename that file to have "${name}" in its name, or change the variable. Did you mean "${near}"?`,
  );
}

// This throws at once. Otherwise everything that the missing file would have set would be reported too.
function refuseEnvironment(
  name: string,
  known: readonly string[],
  file: string | undefined,
  report: Report,
): void {
  const near = nearest(name, known);
  const stem = file === undefined ? 'services' : stemOf(file);
  const beside = file === undefined ? '' : ` beside ${displayPath(file)}`;
  const listed =
    known.length > 0 ? `The environments are ${quoteList(known)}.` : 'There are no environment files.';
  const fix =
    near === undefined ? `Add ${stem}.${name}.yaml, or name no environment.` : `Did you mean "${near}"?`;
  const message = `There is no file for the environment "${name}"${beside}`;
  report.error('file-not-found', { file, path: 'env' }, message, `${listed} ${fix}`);
  report.throwIfErrors();
}
