import { existsSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { IS_BUNDLED } from '../../data/bundled.js';
import { isInstalled, pathWithin, realPath } from '../../data/file-paths.js';
import { memoize } from '../../data/memoize.js';
import { asOutputName, MODULE_SUFFIX, modulesBelow, someFile } from '../../project/module-files.js';
import type { OutputPair } from '../../project/output-pairs.js';
import type { PairedPath } from '../../project/outputs.js';
import type { Project } from '../../project/project.js';
import { entryPoint, hasHooks, isOtherRuntime, jestMode, vitestRoot } from '../host.js';
import type { ImportedBuild } from './imported-side.js';
import { findModuleFile } from './module-file.js';
import { Remap } from './remap.js';
import type { ResolveAs } from './resolve-package.js';

export interface SideOptions {
  /** The folder of the config's entry file, which `remap` is relative to. */
  dir: string;
  remap?: Readonly<Record<string, string>>;
  resolveAs?: ResolveAs;
  /** With one, the application imports targets by itself, even from a bundle. */
  importer?: unknown;
  /** The file to take for the running entry point, in place of this process's own. */
  entryPoint?: string;
  /** Take the source wherever there is one. It is what people edit, and so what a tool that imports nothing should read. */
  prefersSource?: boolean;
  /** Take it that the app imports packages as Node does, although a loader may be following `paths` just now. */
  ignoresPaths?: boolean;
}

/** Chooses between a module's source and its output: the side that the app's own `import` would load. */
export class Sides {
  readonly remap: Remap;
  readonly #holdsCode = new Map<string, boolean>();
  readonly #imported = new Map<OutputPair, ImportedBuild | undefined>();
  readonly #preferred = new Map<OutputPair, OutputPair | undefined>();
  #running: { file: string | undefined } | undefined;

  constructor(
    private readonly project: Project,
    private readonly options: SideOptions,
  ) {
    this.remap = new Remap(options.dir, options.remap);
  }

  /** The side to load of the file or folder at an absolute path. It need not exist. A path in the output stays put. */
  readonly wanted = memoize((path: string): string => {
    const remapped = this.remap.apply(path);
    if (remapped !== undefined) return remapped;
    const paired = this.project.outputs.find(path);
    const build = paired?.side === 'source' ? this.#buildToLoad(paired) : undefined;
    return paired && build ? below(build.output, paired) : path;
  });

  /** The same, except that a source which has no output stands in for it. `remap` never falls back like this. */
  readonly loaded = memoize((path: string): string => {
    const wanted = this.wanted(path);
    if (wanted === path || this.remap.apply(path) !== undefined) return wanted;
    return !isThere(wanted) && isThere(path) ? path : this.#inImportedFormat(path, wanted);
  });

  /** The path that a file or folder has among the sources, from either side. It need not exist, and keeps its extension. */
  sourceOf(path: string): string {
    const unmapped = this.remap.undo(path);
    if (unmapped !== undefined) return unmapped;
    const paired = this.project.outputs.find(path);
    return paired?.side === 'output' ? below(paired.pair.source, paired) : path;
  }

  /** A source whose package is imported from its output is named `.js` even before it is built, so a build renames no target. */
  stableNameOf(file: string): string {
    const paired = this.project.outputs.find(file);
    return paired?.side === 'source' && this.importedBuild(paired) ? asOutputName(file) : file;
  }

  /** The names of the source folders directly in a real folder, whether or not they were shipped. */
  sourceFoldersIn(folder: string): string[] {
    const sources = this.project.outputs.pairsAround(folder).map(({ source }) => source);
    return sources.filter((source) => dirname(source) === folder).map((source) => basename(source));
  }

  /** The build that the app gets by importing the pair's package by name, whether or not it has been made yet. */
  importedBuild(paired: PairedPath): OutputPair | undefined {
    return this.#importOf(paired)?.build;
  }

  /** Whether the pair's output is a bundle, in which a source file has no output of its own. */
  isBundled(pair: OutputPair): boolean {
    const { isBundled } =
      require('../../project/bundled-output.js') as typeof import('../../project/bundled-output.js');
    return (
      this.#hasCode(pair.output) &&
      isBundled(pair, this.project.packages.ownerOf(pair.source), this.#entryPoint)
    );
  }

  #importOf({ pair, builds }: PairedPath): ImportedBuild | undefined {
    if (!this.#imported.has(pair)) this.#imported.set(pair, this.#findImported(pair, builds));
    return this.#imported.get(pair);
  }

  /** One folder may hold `db.js` and `db.cjs`, both built from `db.ts`. The app has the one that is like its entry point. */
  #inImportedFormat(source: string, output: string): string {
    const paired = this.project.outputs.find(source);
    const format = paired && MODULE_SUFFIX.exec(this.#importOf(paired)?.entry ?? '')?.[1];
    if (!format || MODULE_SUFFIX.exec(source)?.[1]) return output;
    const twinOf = (path: string): string => `${path.replace(MODULE_SUFFIX, '')}.${format}js`;
    // A `db.cts` beside `db.ts` is a module of its own.
    return existsSync(twinOf(output)) && !findModuleFile(twinOf(source)) ? twinOf(output) : output;
  }

  #buildToLoad(paired: PairedPath): OutputPair | undefined {
    const { pair, builds } = paired;
    const hasSource = this.#hasSource(paired);
    if (hasSource && this.options.prefersSource) return undefined;
    if (!this.#preferred.has(pair)) this.#preferred.set(pair, this.#preferredBuild(paired));
    const preferred = this.#preferred.get(pair);
    return preferred ?? (hasSource ? undefined : builds.find(({ output }) => this.#hasCode(output)));
  }

  /** The build to load where the source is there as well, if any. */
  #preferredBuild(paired: PairedPath): OutputPair | undefined {
    const build = paired.builds.find(({ output }) => this.#runsIn(output)) ?? this.importedBuild(paired);
    return build && this.#hasCode(build.output) && !this.isBundled(build) ? build : undefined;
  }

  #findImported(pair: OutputPair, builds: readonly OutputPair[]): ImportedBuild | undefined {
    const { packages, outputs } = this.project;
    const dir = realPath(this.options.dir);
    const owner = packages.ownerOf(pair.source);
    if (!owner || owner === packages.ownerOf(dir) || this.#runsIn(pair.source)) return undefined;

    const entry = this.#entryPoint;
    // The command line and test runners are no part of the app, and say nothing of how it imports.
    const isAppEntry =
      entry !== undefined && !isInstalled(entry) && (IS_BUNDLED || dirname(entry) !== __dirname);
    const folders = [dir, ...(isAppEntry ? [dirname(entry)] : []), ...outputs.configFolders];
    const isCommonJs = isAppEntry && !packages.isEsModule(entry) && vitestRoot() === undefined;
    const resolveAs = this.options.resolveAs ?? (isCommonJs && !jestMode() ? 'require' : undefined);
    const { importedBuild } = require('./imported-side.js') as typeof import('./imported-side.js');
    const followsPaths = !this.options.ignoresPaths && !isCommonJs && this.#hasTypeScriptLoader(dir);
    return importedBuild(owner, builds, { folders, resolveAs, followsPaths }, this.project);
  }

  /** Whether the app in `dir` runs from its source, through a loader that has or will have read its tsconfig. */
  #hasTypeScriptLoader(dir: string): boolean {
    const isCompiled = (pair: OutputPair): boolean =>
      this.#runsIn(pair.output) || (!this.#hasCode(pair.source, [pair.output]) && this.#hasCode(pair.output));
    if (jestMode() || this.remap.movesAnything || this.project.outputs.pairsAround(dir).some(isCompiled))
      return false;
    return (
      this.options.importer !== undefined || hasHooks() || isOtherRuntime() || vitestRoot() !== undefined
    );
  }

  /** Where the whole package is the source folder, as with `"rootDir": "."`, each folder in it is judged by itself. */
  #hasSource({ pair: { source, output }, rest }: PairedPath): boolean {
    if (!output.startsWith(source + sep) || rest === '') return this.#hasCode(source, [output]);
    const top = join(source, rest.split(sep)[0] ?? '');
    return this.#hasCode(top) || findModuleFile(top) !== undefined;
  }

  /** A folder that is shipped only for its config files or other assets does not count as a side. */
  #hasCode(folder: string, skipped: readonly string[] = []): boolean {
    const hasCode = this.#holdsCode.get(folder) ?? someFile(modulesBelow(folder, skipped));
    this.#holdsCode.set(folder, hasCode);
    return hasCode;
  }

  #runsIn(folder: string): boolean {
    const rest = this.#entryPoint === undefined ? undefined : pathWithin(folder, this.#entryPoint);
    return rest !== undefined && !isInstalled(sep + rest);
  }

  get #entryPoint(): string | undefined {
    return (this.#running ??= { file: this.options.entryPoint ?? entryPoint() }).file;
  }
}

function isThere(path: string): boolean {
  return existsSync(path) || findModuleFile(path) !== undefined;
}

function below(folder: string, { rest }: PairedPath): string {
  return rest === '' ? folder : folder + sep + rest;
}
