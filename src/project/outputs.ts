import { existsSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { isDirectory, isInstalled, namesIn, realPath } from '../data/file-paths.js';
import { memoize } from '../data/memoize.js';
import { MODULE_SUFFIX } from './module-files.js';
import type { OutputPair } from './output-pairs.js';
import type { Package, Packages } from './packages.js';
import type { Tsconfigs } from './tsconfigs.js';

/** Where a path lies in a pair of source and output folders. */
export interface PairedPath {
  side: 'source' | 'output';
  /** The pair that holds it. */
  pair: OutputPair;
  /** All the pairs of that source folder, which may have several builds. The main one comes first. */
  builds: readonly OutputPair[];
  /** The path below either folder. */
  rest: string;
}

const MAIN_TSCONFIGS = ['tsconfig.build.json', 'tsconfig.json'];

/** Knows which folders are compiled into which, from the `output` keys of configs, tsconfigs and entry points. */
export class Outputs {
  readonly #declared: OutputPair[] = [];
  readonly #configFolders = new Set<string>();
  readonly #real = memoize(realPath);
  #ofConfigs: readonly OutputPair[] | undefined;

  constructor(
    private readonly packages: Packages,
    private readonly tsconfigs: Tsconfigs,
  ) {}

  /** The real folders of the config's files, each once. */
  get configFolders(): ReadonlySet<string> {
    return this.#configFolders;
  }

  /** The pairs that the `output` keys of configs name. */
  get declared(): readonly OutputPair[] {
    return this.#declared;
  }

  /** Call this and `declare` before any question is asked. */
  addConfigFolder(dir: string): void {
    this.#configFolders.add(this.#real(dir));
  }

  declare(source: string, output: string): void {
    this.#declared.push({ source: realPath(source), output: realPath(output) });
  }

  /** The pair that holds the file or folder at an absolute path, which need not exist. */
  readonly find = memoize((path: string): PairedPath | undefined => {
    const cut = path.lastIndexOf(sep);
    const isFolder = !MODULE_SUFFIX.test(path) && isDirectory(path);
    const dir = this.#real(isFolder ? path : path.slice(0, cut) || sep);
    const real = isFolder ? dir : dir + path.slice(cut);
    // Output may be written outside its package, where only the config's own packages know of it.
    return placeAmong(this.pairsAround(dir), real) ?? placeAmong(this.#pairsOfConfigs(), real);
  });

  /** The pairs of the package that holds the real folder `dir`. Those that a config declares come first. */
  readonly pairsAround = memoize((dir: string): readonly OutputPair[] => this.#read(dir));

  /** Whether the files in the real folder `dir` are the project's own, or in a package that brings a config. */
  isOwn(dir: string): boolean {
    if (!isInstalled(dir)) return true;
    const owner = this.packages.ownerOf(dir);
    return (
      owner !== undefined && [...this.#configFolders].some((one) => this.packages.ownerOf(one) === owner)
    );
  }

  #pairsOfConfigs(): readonly OutputPair[] {
    return (this.#ofConfigs ??= [
      ...new Set([...this.#configFolders].flatMap((dir) => this.pairsAround(dir))),
    ]);
  }

  #read(dir: string): readonly OutputPair[] {
    // The tsconfig of an ordinary dependency says nothing that a config could need, and reading it would cost time.
    if (!this.isOwn(dir)) return this.#declared;
    const found = this.packages.at(dir);
    const compiled = this.#tsconfigsIn(dir, found !== undefined).flatMap((file) => {
      const { pairsIn } = require('./output-pairs.js') as typeof import('./output-pairs.js');
      return pairsIn(this.tsconfigs.read(file));
    });
    const own = [...(found ? shownByEntryPoints(found, [...this.#declared, ...compiled]) : []), ...compiled];
    const isTop = found?.name !== undefined || (found && own.length > 0) || dir === dirname(dir);
    const above = isTop ? this.#declared : this.pairsAround(dirname(dir));
    return own.length === 0 ? above : [...new Set([...this.#declared, ...own, ...above])];
  }

  /** Besides the two main ones, a package may have one for each build, such as tsconfig.lib.json. */
  #tsconfigsIn(dir: string, isPackage: boolean): string[] {
    const main = MAIN_TSCONFIGS.filter((name) => existsSync(join(dir, name)));
    const others = main.length > 0 || isPackage ? namesIn(dir) : [];
    const isBuild = (name: string): boolean => /^tsconfig\.(?!test|spec|base|eslint).+\.json$/.test(name);
    return [...new Set([...main, ...others.filter(isBuild)])].map((name) => join(dir, name));
  }
}

function shownByEntryPoints(found: Package, known: readonly OutputPair[]): OutputPair[] {
  const { exports, main } = found.manifest;
  if ((exports ?? main) === undefined || !isDirectory(join(found.root, 'src'))) return [];
  const { pairsOfEntryPoints } = require('./entry-pairs.js') as typeof import('./entry-pairs.js');
  return pairsOfEntryPoints(found, known);
}

/** An output folder may lie inside the source folder or inside another output folder, so the deepest one decides. */
function placeAmong(pairs: readonly OutputPair[], path: string): PairedPath | undefined {
  let best: Omit<PairedPath, 'builds'> | undefined;
  for (const pair of pairs) {
    for (const side of ['output', 'source'] as const) {
      if (!path.startsWith(pair[side]) || (path[pair[side].length] ?? sep) !== sep) continue;
      const rest = path.slice(pair[side].length + 1);
      if (!isInstalled(sep + rest + sep) && (!best || rest.length < best.rest.length))
        best = { side, pair, rest };
    }
  }
  return best && { ...best, builds: pairs.filter(({ source }) => source === best.pair.source) };
}
