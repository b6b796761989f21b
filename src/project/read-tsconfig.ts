import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isFile, isPathLike, realPath } from '../data/file-paths.js';
import { isPlainObject, type PlainObject } from '../data/plain-data.js';
import { describeThrown } from '../errors/wirefile-error.js';
import { findPackage, packageNameOf } from './find-package.js';
import { subpathsOf, targetsOf } from './package-maps.js';
import type { Packages } from './packages.js';
import { textsIn } from './path-patterns.js';
import { Tsconfig, type TsconfigSettings } from './tsconfig.js';

const PATH_OPTIONS = ['baseUrl', 'rootDir', 'outDir', 'outFile', 'declarationDir'];
const FILE_LISTS = ['files', 'include', 'exclude'] as const;
const EXTENDS_CONDITIONS = ['require', 'types', 'node'];

/**
 * Reads a tsconfig and all that it extends. It never throws, and keeps what it could read.
 * A base may be missing with nothing wrong: `@tsconfig/node20` is not installed in production.
 */
export function readTsconfig(file: string, packages: Packages): Tsconfig {
  const problems: string[] = [];
  const inConfigDir = (path: string): string => path.replace(/^\$\{configDir\}/, () => dirname(file));

  const read = (current: string, extending: readonly string[]): TsconfigSettings => {
    const json = parse(current, problems);
    const dir = dirname(current);
    const bases = textsIn(json.extends).flatMap((name) => {
      const base = findBase(name, dir, packages);
      if (base !== undefined && !extending.includes(base)) return read(base, [...extending, base]);
      problems.push(`it extends "${name}", which ${base === undefined ? 'cannot be found' : 'forms a loop'}`);
      return [];
    });
    const own = settingsIn(json, dir, inConfigDir);
    return [...bases, own].reduce((base, next) => ({
      ...base,
      ...next,
      options: { ...base.options, ...next.options },
    }));
  };
  return new Tsconfig(file, read(file, [file]), problems[0]);
}

/** What one file sets, with its paths made absolute, since they start at that file and not at one that extends it. */
function settingsIn(json: PlainObject, dir: string, inConfigDir: (path: string) => string): TsconfigSettings {
  const absolute = (path: string): string => resolve(dir, inConfigDir(path));
  const options = isPlainObject(json.compilerOptions) ? { ...json.compilerOptions } : {};
  const references = [json.references ?? []]
    .flat()
    .flatMap((reference) => textsIn((Object(reference) as { path?: unknown }).path))
    .map((path) => absolute(path.endsWith('.json') ? path : join(path, 'tsconfig.json')));
  const settings: TsconfigSettings = { options, references };

  for (const key of PATH_OPTIONS) if (typeof options[key] === 'string') options[key] = absolute(options[key]);
  if (options.rootDirs) options.rootDirs = textsIn(options.rootDirs).map(absolute);
  for (const key of FILE_LISTS) if (json[key]) settings[key] = textsIn(json[key]).map(absolute);
  if (isPlainObject(options.paths)) {
    const entries = Object.entries(options.paths).map(([key, paths]) => [
      key,
      textsIn(paths).map(inConfigDir),
    ]);
    options.paths = Object.fromEntries(entries);
    settings.pathsDir = dir;
  }
  return settings;
}

function findBase(name: string, dir: string, packages: Packages): string | undefined {
  if (isPathLike(name)) return [resolve(dir, name), resolve(dir, `${name}.json`)].find(isFile);
  const packageName = packageNameOf(name);
  const root = findPackage(packageName, dir);
  if (root === undefined) return undefined;
  const subpath = `.${name.slice(packageName.length)}`;
  const { exports, tsconfig } = packages.at(root)?.manifest ?? {};
  const paths = exports
    ? targetsOf(subpathsOf(exports), subpath, (condition) => EXTENDS_CONDITIONS.includes(condition))
    : [subpath, `${subpath}.json`, ...(subpath === '.' ? textsIn(tsconfig) : []), `${subpath}/tsconfig.json`];
  const base = paths.map((path) => join(root, path)).find((path) => path.endsWith('.json') && isFile(path));
  return base && realPath(base);
}

const STRING_OR_COMMENT = /("(?:\\.|[^"\\])*")|\/\/.*|\/\*[^]*?\*\//g;
const STRING_OR_TRAILING_COMMA = /("(?:\\.|[^"\\])*")|,(?=\s*[}\]])/g;

/** Every boot of a TypeScript project reads a tsconfig, so the forgiving parser is loaded only for a broken one. */
function parse(file: string, problems: string[]): PlainObject {
  let text = '';
  try {
    text = readFileSync(file, 'utf8');
    const json = text.replace(STRING_OR_COMMENT, '$1').replace(STRING_OR_TRAILING_COMMA, '$1');
    return Object(JSON.parse(json.trim() || '{}')) as PlainObject;
  } catch (error) {
    problems.push(describeThrown(error));
    return Object((require('jsonc-parser') as typeof import('jsonc-parser')).parse(text)) as PlainObject;
  }
}
