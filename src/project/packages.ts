import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { memoize } from '../data/memoize.js';
import { findPackage } from './find-package.js';

/** A folder with a package.json. */
export interface Package {
  root: string;
  name: string | undefined;
  version: string | undefined;
  /** The content of its package.json. It is empty if there is a `failure`. */
  manifest: Readonly<Record<string, unknown>>;
  /** What reading its package.json threw. Node reports a broken one itself, when it loads a module. */
  failure?: unknown;
}

/** Finds and reads packages. It reads each package.json once, so make a new one to see edits. */
export class Packages {
  readonly #byRoot = new Map<string, Package | undefined>();

  /** The packages that have been read so far. */
  get known(): Package[] {
    return [...this.#byRoot.values()].filter((found) => found !== undefined);
  }

  /** The package whose package.json is in `root` itself. */
  at(root: string): Package | undefined {
    if (!this.#byRoot.has(root)) this.#byRoot.set(root, readPackage(root));
    return this.#byRoot.get(root);
  }

  /** The nearest package from `dir` up. As in Node, the search ends at a node_modules folder. */
  readonly around = memoize((dir: string): Package | undefined => {
    if (basename(dir) === 'node_modules') return undefined;
    return this.at(dir) ?? (dir === dirname(dir) ? undefined : this.around(dirname(dir)));
  });

  /** The package that the files in `dir` ship in. It passes over a package.json that only sets the `type` of `dist`. */
  readonly ownerOf = memoize((dir: string): Package | undefined => {
    const nearest = this.around(dir);
    if (!nearest || isNamed(nearest) || nearest.root === dirname(nearest.root)) return nearest;
    const outer = this.ownerOf(dirname(nearest.root));
    return outer && isNamed(outer) ? outer : nearest;
  });

  /** The installed package that a module in `dir` gets by this name. */
  installed(name: string, dir: string): Package | undefined {
    const root = findPackage(name, dir);
    return root === undefined ? undefined : this.at(root);
  }

  /** The "type" of the package that `dir` is in, if it states one. */
  typeOf(dir: string): unknown {
    return this.around(dir)?.manifest.type;
  }

  /** Whether a file's extension or package makes it an ES module. */
  isEsModule(file: string): boolean {
    const [, mark] = /\.([cm])[jt]s$/.exec(file) ?? [];
    return mark === undefined ? this.typeOf(dirname(file)) === 'module' : mark === 'm';
  }
}

/** A package.json that cannot be read may well have a name. */
function isNamed({ name, failure }: Package): boolean {
  return (name ?? failure) !== undefined;
}

function readPackage(root: string): Package | undefined {
  const file = join(root, 'package.json');
  try {
    // Most folders have none, and an error costs more than a second look.
    if (!existsSync(file)) return undefined;
    const manifest = Object(JSON.parse(readFileSync(file, 'utf8').trim())) as Package['manifest'];
    return { root, name: textOrNothing(manifest.name), version: textOrNothing(manifest.version), manifest };
  } catch (failure) {
    return { root, name: undefined, version: undefined, manifest: {}, failure };
  }
}

function textOrNothing(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}
