import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { createFilesMatcher, createPathsMatcher, parseTsconfig, type TsConfigJson } from 'get-tsconfig';
import { mapValues } from '../data/plain-data.js';
import { describeThrown } from '../errors/wirefile-error.js';

/** A tsconfig, with all that it extends. */
export interface Tsconfig {
  file: string;
  /** Its `compilerOptions`, with those that they imply. Names such as `nodenext` are in lower case. */
  options: Readonly<Record<string, unknown>>;
  /** These two are absolute. */
  outDir?: string;
  rootDir?: string;
  /** The absolute paths that `paths` and `baseUrl` offer for a specifier, in order. They need not exist. */
  pathsOf: (specifier: string) => string[];
  /** Why some or all of it could not be read. The rest still counts: reporting this is the job of `tsc`. */
  problem?: string;
}

type CompilerOptions = TsConfigJson.CompilerOptions;

interface TsconfigProject {
  tsconfig: Tsconfig;
  /** The tsconfigs that it refers to, if it has no files of its own. */
  parts: string[];
  includes: (dir: string) => boolean;
}

/** Gives the settings for a folder. A tsconfig that only lists references, as Vite's does, stands for them. */
export function readTsconfig(file: string): (dir: string) => Tsconfig {
  const { tsconfig, parts } = readProject(file);
  const projects = parts.map(readProject);
  const fallback = [tsconfig, ...projects.map((part) => part.tsconfig)].find(({ options }) => options.paths);
  return (dir) => projects.find(({ includes }) => includes(dir))?.tsconfig ?? fallback ?? tsconfig;
}

function readProject(file: string): TsconfigProject {
  try {
    const { config, problem } = parse(file, []);
    const { compilerOptions: options = {}, files, include = [], references = [] } = config;
    const absolute = (path: string): string => resolve(dirname(file), path);
    const tsconfig: Tsconfig = {
      file,
      problem,
      options,
      outDir: options.outDir ? absolute(options.outDir) : undefined,
      rootDir: options.rootDir ? absolute(options.rootDir) : undefined,
      pathsOf: createPathsMatcher({ path: file, config }) ?? (() => []),
    };
    const parts = (files?.length === 0 && include.length === 0 ? references : []).map(({ path }) =>
      absolute(path.endsWith('.json') ? path : join(path, 'tsconfig.json')),
    );
    // Left to find out whether names are case-sensitive, the matcher may write a file.
    const matches = createFilesMatcher({ path: file, config }, true);
    return { tsconfig, parts, includes: (dir) => matches(join(dir, 'index.ts')) !== undefined };
  } catch (error) {
    const tsconfig = { file, options: {}, pathsOf: () => [], problem: describeThrown(error) };
    return { tsconfig, parts: [], includes: () => false };
  }
}

/** A base may be missing with nothing amiss: `@tsconfig/node20` is not installed in production. */
function parse(file: string, extending: readonly string[]): { config: TsConfigJson; problem?: string } {
  try {
    return { config: parseTsconfig(file) };
  } catch (error) {
    const jsonc = require('jsonc-parser') as typeof import('jsonc-parser');
    const { extends: names = [], ...own } = Object(jsonc.parse(readFileSync(file, 'utf8'))) as TsConfigJson;
    const inherited = [names]
      .flat()
      .map((name) => resolve(dirname(file), name.replace(/(\.json)?$/, '.json')))
      .filter((base) => existsSync(base) && ![...extending, file].includes(base))
      .map((base) => anchored(parse(base, [...extending, file]).config, dirname(base)));
    const compilerOptions = Object.assign({}, ...inherited, own.compilerOptions) as CompilerOptions;
    return { config: { ...own, compilerOptions }, problem: describeThrown(error) };
  }
}

/** The options of a base in `dir`, with its paths made absolute. */
function anchored({ compilerOptions }: TsConfigJson, dir: string): CompilerOptions {
  const options = { ...compilerOptions };
  for (const key of ['baseUrl', 'outDir', 'rootDir'] as const) options[key] &&= resolve(dir, options[key]);
  const from = options.baseUrl ?? dir;
  options.paths &&= mapValues(options.paths, (paths) => paths.map((path) => resolve(from, path)));
  return options;
}
