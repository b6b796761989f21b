import { type Dirent, existsSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { realPath } from '../../data/file-paths.js';
import { memoize } from '../../data/memoize.js';
import { entriesIn, MODULE_SUFFIX } from '../../project/module-files.js';
import type { Locator } from '../../targets/locate/locate.js';

/** The extensions to try, given the `m` or `c` of the one that was written. */
type Extensions = (format: string) => readonly string[];

const TYPED: Extensions = (format) =>
  format ? [`.${format}ts`, `.d.${format}ts`] : ['.ts', '.tsx', '.d.ts'];
const UNTYPED: Extensions = (format) => (format ? [`.${format}js`] : ['.js', '.jsx']);

interface FileSearch {
  typesOnly?: boolean;
  /** The tsconfig's `moduleSuffixes`. */
  suffixes: readonly string[];
}

interface ListedFolder {
  real: string;
  entries: ReadonlyMap<string, Dirent>;
}

/** Finds the one file to read for a module, whichever of its source, its output and its .d.ts a path names. */
export class ModuleFinder {
  readonly #files = new Map<string, string | undefined>();
  readonly #folder = memoize(listFolder);

  constructor(private readonly locator: Locator) {}

  /**
   * `path` ends in a module's extension. The types beside what is loaded come first, since they describe what runs.
   * Then come the types on the other side, and then JavaScript.
   */
  find(path: string, { typesOnly = false, suffixes }: FileSearch): string | undefined {
    const key = `${path}\0${String(typesOnly)}\0${suffixes.join('\0')}`;
    if (!this.#files.has(key)) this.#files.set(key, this.#find(path, typesOnly, suffixes));
    return this.#files.get(key);
  }

  #find(path: string, typesOnly: boolean, suffixes: readonly string[]): string | undefined {
    const { sides, project, options } = this.locator;
    const source = sides.sourceOf(path);
    const wanted = sides.wanted(source);
    const declarationDir =
      wanted === source
        ? undefined
        : project.outputs.find(wanted)?.pair.tsconfig?.pathOption('declarationDir');
    const isRemapped = wanted !== source && sides.remap.apply(source) !== undefined;
    const others = isRemapped && options.ignoresRemappedSource ? [] : [path, source];
    const declarations = declarationDir === undefined ? [] : this.#outputsOf(source);
    // A bundler writes index.mjs and index.cjs from one index.ts.
    const unmarked = wanted === source && source !== path ? [source.replace(MODULE_SUFFIX, '.ts')] : [];
    const typed = [wanted, ...unmarked, ...declarations, ...others];
    const untyped = typesOnly ? [] : isRemapped ? [wanted] : [wanted, ...others];
    return this.#first(typed, TYPED, suffixes) ?? this.#first(untyped, UNTYPED, suffixes);
  }

  /** The JavaScript that a .d.ts describes. */
  compiledOf(file: string): string | undefined {
    const { sides } = this.locator;
    const beside = this.#first([file], UNTYPED);
    return beside !== undefined || !/\.d\.[cm]?ts$/.test(file)
      ? beside
      : this.#first([sides.wanted(sides.sourceOf(file))], UNTYPED);
  }

  /** Whether a JavaScript file is output: it has no JavaScript for a source, or its neighbours have a .d.ts. */
  isCompiled(file: string): boolean {
    const source = this.locator.sides.sourceOf(file);
    if (source !== file) return this.#first([source], UNTYPED) === undefined;
    const { entries } = this.#folder(dirname(file));
    return [...entries.keys()].some(
      (name) => name.endsWith('.d.ts') && entries.has(name.replace(/d\.ts$/, 'js')),
    );
  }

  #outputsOf(source: string): string[] {
    const paired = this.locator.project.outputs.find(source);
    return paired?.builds.map(({ output }) => join(output, paired.rest)) ?? [];
  }

  #first(
    paths: readonly string[],
    extensionsFor: Extensions,
    suffixes: readonly string[] = [],
  ): string | undefined {
    for (const path of paths) {
      const [extension, format = ''] = MODULE_SUFFIX.exec(path) ?? [];
      const extensions = extensionsFor(format);
      const endings =
        suffixes.length === 0
          ? extensions
          : extensions.flatMap((ending) => suffixes.map((suffix) => suffix + ending));
      const file = extension && this.#withExtension(path.slice(0, -extension.length), endings);
      if (file) return file;
    }
    return undefined;
  }

  #withExtension(stem: string, extensions: readonly string[]): string | undefined {
    const { real, entries } = this.#folder(dirname(stem));
    const name = basename(stem);
    for (const extension of extensions) {
      const entry = entries.get(name + extension);
      if (entry?.isFile()) return real + sep + entry.name;
      if (entry?.isSymbolicLink()) return realPath(stem + extension);
    }
    // Some file systems find a name in another letter case.
    const other =
      process.platform !== 'linux' && extensions.find((extension) => existsSync(stem + extension));
    return other ? realPath(stem + other) : undefined;
  }
}

function listFolder(dir: string): ListedFolder {
  return { real: realPath(dir), entries: new Map(entriesIn(dir).map((entry) => [entry.name, entry])) };
}
