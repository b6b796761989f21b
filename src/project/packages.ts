import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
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

  /** The nearest package from `dir` up that `accepts` takes. As in Node, the search ends at a node_modules folder. */
  around(dir: string, accepts: (found: Package) => boolean = () => true): Package | undefined {
    for (let root = dir; basename(root) !== 'node_modules'; root = dirname(root)) {
      const found = this.at(root);
      if (found && accepts(found)) return found;
      if (root === dirname(root)) break;
    }
    return undefined;
  }

  /** The package that the files in `dir` ship in. It passes over a package.json that only sets the `type` of `dist`. */
  ownerOf(dir: string): Package | undefined {
    return this.around(dir, ({ name, failure }) => (name ?? failure) !== undefined) ?? this.around(dir);
  }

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
