import { dirname } from 'node:path';
import { toPath } from '../../data/to-path.js';
import { runAsync } from '../../data/waiting.js';
import { displayPath } from '../../errors/diagnostic.js';
import { type ImportFunction, NodeLoader } from '../../targets/load/node-loader.js';
import type { AnyFunction, BaseClass, Class, DefinitionKind, Filters } from '../../discover/definitions.js';
import { ModuleError } from '../../targets/module-error.js';
import { BOOLEAN, checkArgument, CLASS, IMPORTER, LOCATION, PREDICATE } from '../../targets/option-rules.js';
import { folderOf } from '../../targets/paths.js';
import { checkOptions, type OptionRule } from '../../errors/check-options.js';
import { callingFile } from './calling-file.js';
import { findSource } from '../../discover/find-source.js';
import { listFiles, type ListOptions } from '../../discover/list-files.js';
import {
  type MatchedExport,
  inLoadOrder,
  matchExports,
  type ExportSearch,
} from '../../discover/match-exports.js';

export interface ModuleLoaderOptions {
  /** The folder that `src` starts at, or a file in it. The default is the calling file's folder. */
  basePath?: string | URL;
  /** Each file must hold one match, named like the file. */
  strict?: boolean;
  /** Routes imports through the caller's module system: `(url) => import(url)`. */
  importer?: ImportFunction;
}

export interface ModuleLoaderDefaults extends ModuleLoaderOptions {
  /** `new ModuleLoader()` gives the same loader every time. */
  singleton?: boolean;
}

export interface LoadClassesOptions<Instance> extends ListOptions {
  /** Takes every class that extends this one, whatever its name. */
  subclassOf?: BaseClass<Instance>;
  /** Takes every class that passes, whatever its name. */
  where?: (found: Class<Instance>) => unknown;
}

export interface LoadFunctionsOptions extends ListOptions {
  /** Takes every function that passes, whatever its name. */
  where?: (found: AnyFunction) => unknown;
}

/** The empty path is the folder that it starts at. */
const PATH: OptionRule = [LOCATION[0], (value) => value === '' || LOCATION[1](value)];
const LOADER_RULES = { basePath: PATH, strict: BOOLEAN, importer: IMPORTER };
const EXCLUDES: OptionRule = [
  'a list of file names and globs',
  (value) =>
    (Array.isArray(value) || value instanceof Set) &&
    [...(value as Iterable<unknown>)].every((item) => typeof item === 'string' && item !== ''),
];
const FUNCTION_RULES = { excludes: EXCLUDES, recursive: BOOLEAN, where: PREDICATE };
const SEARCH_RULES = { function: FUNCTION_RULES, class: { ...FUNCTION_RULES, subclassOf: CLASS } };

/* eslint-disable @typescript-eslint/unbound-method -- a method is passed only to find its caller on the stack */

/** Finds classes and functions in folders. `src` is a folder or a file, as a path or dotted. */
export class ModuleLoader {
  static #defaults: ModuleLoaderDefaults = {};
  static #shared: ModuleLoader | undefined;

  readonly basePath: string;
  readonly strict: boolean;
  readonly #importer: ImportFunction | undefined;
  readonly #creator: string | undefined;

  /** Sets the defaults of the loaders that are made from now on. Each call starts afresh. */
  static configure(defaults: ModuleLoaderDefaults = {}): void {
    checkOptions(defaults, { ...LOADER_RULES, singleton: BOOLEAN });
    ModuleLoader.#defaults = {
      ...defaults,
      basePath: defaults.basePath === undefined ? undefined : toPath(defaults.basePath),
    };
    ModuleLoader.#shared = undefined;
  }

  constructor(options: ModuleLoaderOptions = {}) {
    checkOptions(options, LOADER_RULES);
    const defaults = ModuleLoader.#defaults;
    this.#creator = callingFile(new.target);
    this.basePath = folderOf(options.basePath ?? defaults.basePath ?? dirname(this.#creator ?? '.'));
    this.strict = options.strict ?? defaults.strict ?? false;
    this.#importer = options.importer ?? defaults.importer;
    if (!defaults.singleton) return;

    const shared = (ModuleLoader.#shared ??= this);
    const conflict = (['basePath', 'strict'] as const).find(
      (name) => options[name] !== undefined && this[name] !== shared[name],
    );
    if (conflict) {
      const problem = `The singleton loader already has "${conflict}" set to ${String(shared[conflict])}`;
      throw new ModuleError('bad-value', problem, 'Set it once, in ModuleLoader.configure().');
    }
    return shared;
  }

  /** The classes of a folder or file, by ascending `order` and then by path. */
  loadClasses<Instance = InstanceType<Class>>(
    src: string | URL,
    options: LoadClassesOptions<Instance> = {},
  ): Promise<Class<Instance>[]> {
    return this.#loadAll('class', src, options, callingFile(this.loadClasses)) as Promise<Class<Instance>[]>;
  }

  /** The functions of a folder or file, by ascending `order` and then by path. */
  loadFunctions<Found extends AnyFunction = AnyFunction>(
    src: string | URL,
    options: LoadFunctionsOptions = {},
  ): Promise<Found[]> {
    return this.#loadAll('function', src, options, callingFile(this.loadFunctions)) as Promise<Found[]>;
  }

  /** The class that a file gives, or the first of several. It rejects if there is none. */
  loadClass<Instance = InstanceType<Class>>(file: string | URL): Promise<Class<Instance>> {
    return this.#loadOne('class', file) as Promise<Class<Instance>>;
  }

  /** The function that a file gives, or the first of several. It rejects if there is none. */
  loadFunction<Found extends AnyFunction = AnyFunction>(file: string | URL): Promise<Found> {
    return this.#loadOne('function', file) as Promise<Found>;
  }

  async #loadAll(
    kind: DefinitionKind,
    src: string | URL,
    options: ListOptions & Filters,
    caller: string | undefined,
  ): Promise<unknown[]> {
    checkArgument('source', src, PATH);
    checkOptions(options, SEARCH_RULES[kind]);
    const source = findSource(src, this.basePath);
    const search = { ...options, ...this.#search(kind) };
    const found: MatchedExport[] = [];
    for (const file of listFiles(source, options, [this.#creator, caller])) {
      const { finds, miss } = await runAsync(matchExports(file, search));
      if (miss && !source.isFolder) throw miss;
      found.push(...finds);
    }
    return inLoadOrder(found).map(({ value }) => value);
  }

  async #loadOne(kind: DefinitionKind, src: string | URL): Promise<unknown> {
    checkArgument('file', src, LOCATION);
    const file = findSource(src, this.basePath, { wantsFile: true });
    const { finds, miss } = await runAsync(matchExports(file, this.#search(kind)));
    if (finds[0]) return finds[0].value;
    const problem = `The ${kind} of ${displayPath(file.real)} is marked with "load: false"`;
    throw (
      miss ??
      new ModuleError('unknown-target', problem, 'Remove the mark, or import it.', { file: file.real })
    );
  }

  #search(kind: DefinitionKind): ExportSearch {
    return { kind, strict: this.strict, loader: new NodeLoader(this.#importer) };
  }
}
