import { type Dirent, existsSync, readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isPathLike, realPath } from '../../data/file-paths.js';
import { toPath } from '../../data/to-path.js';
import { findPackage, packageNameOf } from '../../project/find-package.js';
import type { Locator } from '../../targets/locate/locate.js';
import { nodeFlagValues } from '../../targets/node-flags.js';
import type { SummaryStore } from '../summary/summary-stores.js';
import { isDeclarationFile, isTypeScript, SourceScope } from './scope.js';

/** What a specifier leads to. It has neither field if it leads nowhere. */
export interface Module {
  /** Its source, else its `.d.ts`, else its JavaScript. Of a package, only the types that it ships are read. */
  scope?: SourceScope;
  /** The specifier of a package or a built-in. */
  outside?: string;
  /** No such package is installed, so it may also be one of the `paths` of a tsconfig that is not there. */
  isMissing?: true;
}

const EXTENSION = /(\.d(?=\.[cm]?ts$))?\.([cm]?)[jt]sx?$/;
const NOT_PLAIN = /[dD]ecorate|loadConfig|@\w[\w.]*\(|constructor\s*\((?![\w$,\s]*\))/;
const CLASS_NAMES = /\bclass [\w$]+/g;
const PACKAGE_NAME = /^(@[\w.-]+\/)?\w[\w.-]*$/;

const typed = (kind: string): string[] => (kind ? [`.${kind}ts`, `.d.${kind}ts`] : ['.ts', '.tsx', '.d.ts']);
const untyped = (kind: string): string[] => (kind ? [`.${kind}js`] : ['.js', '.jsx']);

/** Finds and reads modules as TypeScript would. It looks at each file once, so make a new one to see edits. */
export class SourceFiles {
  readonly #scopes = new Map<string, SourceScope>();
  readonly #plainClasses = new Map<SourceScope, readonly string[]>();
  readonly #modules = new Map<string, Module>();
  readonly #folders = new Map<string, { real: string; entries: Map<string, Dirent> }>();

  constructor(
    private readonly locator: Locator,
    private readonly store: SummaryStore,
  ) {}

  /** The module that a config or a source file in `dir` means. `importer` is that source file. */
  resolve(specifier: string, dir: string, importer?: string): Module {
    const prefersTypes = specifier.startsWith('#') && importer !== undefined && !isDeclarationFile(importer);
    const key = `${dir}\0${specifier}\0${String(prefersTypes)}`;
    let module = this.#modules.get(key);
    if (!module) this.#modules.set(key, (module = this.#resolve(specifier, dir, prefersTypes)));
    return module;
  }

  /** The JavaScript that a `.d.ts` describes. */
  compiled({ file }: SourceScope): SourceScope | undefined {
    return this.#scopeOf(this.#find(file, untyped));
  }

  /**
   * Whether a glance at the JavaScript of a `.d.ts` shows that it has the class `name`, and no decorator, mark or
   * constructor with a default. Most does, and then need not be parsed.
   */
  hasPlainClass(scope: SourceScope, name: string): boolean {
    let names = this.#plainClasses.get(scope);
    if (!names) {
      const file = this.#find(scope.file, untyped);
      const text = file === undefined ? '' : textIn(file);
      this.#plainClasses.set(scope, (names = (!NOT_PLAIN.test(text) && text.match(CLASS_NAMES)) || []));
    }
    return names.includes(`class ${name}`);
  }

  #resolve(specifier: string, dir: string, prefersTypes: boolean): Module {
    if (isPathLike(specifier)) return { scope: this.#first(pathsOf(specifier, dir)) };
    if (isBuiltin(specifier)) return { outside: specifier.replace(/^(node:)?/, 'node:') };
    const name = packageNameOf(specifier);
    const isName = PACKAGE_NAME.test(name);
    const root = isName ? findPackage(name, dir) : undefined;
    if (root !== undefined) return { outside: specifier, scope: this.#packageTypes(specifier, name, root) };

    // A subpath import, the project's own name, or one of the tsconfig's "paths".
    const conditions = prefersTypes ? [['types'], []] : [[], ['types']];
    const scope =
      this.#first(conditions.flatMap((some) => exported(specifier, dir, some))) ??
      this.#first(this.locator.project.tsconfigs.of(dir)?.pathsOf(specifier) ?? []);
    // A package that is needed only for its types is often not installed in production.
    return scope || !isName ? { scope } : { outside: specifier, isMissing: true };
  }

  #packageTypes(specifier: string, name: string, root: string): SourceScope | undefined {
    const { exports, types, typings, main } = this.locator.project.packages.at(root)?.manifest ?? {};
    const written = specifier === name ? [types, typings, main, '.'] : [`.${specifier.slice(name.length)}`];
    const paths = exports
      ? exported(specifier, root, ['types'])
      : written.flatMap((path) => (typeof path === 'string' ? resolve(root, path) : []));
    return this.#scopeOf(paths.map((path) => this.#find(path, typed)).find(Boolean));
  }

  /** Types beside what runs come first, then types that `remap` has left behind, then JavaScript. */
  #first(paths: readonly string[]): SourceScope | undefined {
    for (const path of paths) {
      const remapped = this.locator.remap(path);
      const file =
        this.#find(remapped, typed) ??
        (remapped === path ? undefined : this.#find(path, typed)) ??
        this.#find(remapped, untyped);
      const scope = this.#scopeOf(file);
      if (!scope) continue;
      if (!isTypeScript(scope.file)) scope.lacksDeclarations ||= this.#isCompiled(scope.file, path, remapped);
      return scope;
    }
    return undefined;
  }

  /** JavaScript is taken for output if `remap` leads to it from where there is none, or its neighbours have a `.d.ts`. */
  #isCompiled(file: string, path: string, remapped: string): boolean {
    if (remapped !== path) return this.#find(path, untyped) === undefined;
    const { entries } = this.#folder(dirname(file));
    return [...entries.keys()].some(
      (name) => name.endsWith('.d.ts') && entries.has(name.replace(/d\.ts$/, 'js')),
    );
  }

  #find(path: string, extensionsFor: (kind: string) => string[]): string | undefined {
    const [extension, , kind] = EXTENSION.exec(path) ?? [];
    if (extension !== undefined)
      return this.#withExtension(path.slice(0, -extension.length), extensionsFor(kind ?? ''));
    const extensions = ['', 'm', 'c'].flatMap(extensionsFor);
    const found = this.#withExtension(path, extensions);
    // A file comes before a folder of its name, whichever has the types.
    if (found !== undefined || this.#withExtension(path, ['', 'm', 'c'].flatMap(untyped))) return found;
    return this.#withExtension(join(path, 'index'), extensions);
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

  #folder(dir: string): { real: string; entries: Map<string, Dirent> } {
    let folder = this.#folders.get(dir);
    if (!folder) {
      folder = { real: realPath(dir), entries: new Map(entriesOf(dir).map((entry) => [entry.name, entry])) };
      this.#folders.set(dir, folder);
    }
    return folder;
  }

  #scopeOf(file: string | undefined): SourceScope | undefined {
    if (file === undefined) return undefined;
    let scope = this.#scopes.get(file);
    if (!scope) this.#scopes.set(file, (scope = new SourceScope(file, this.store.summaryOf(file))));
    return scope;
  }
}

/** A path or a file URL as a path. A malformed URL gives none. */
function pathsOf(specifier: string, dir: string): string[] {
  try {
    return [toPath(specifier, dir)];
  } catch {
    return [];
  }
}

/** Where the "exports" or "imports" of a package.json send a specifier. The file need not exist. */
function exported(specifier: string, dir: string, conditions: readonly string[]): string[] {
  const { moduleResolve } =
    require('../../targets/locate/esm-resolver.js') as typeof import('../../targets/locate/esm-resolver.js');
  const all = new Set([...conditions, 'node', 'import', ...nodeFlagValues('--conditions', '-C')]);
  try {
    return [fileURLToPath(moduleResolve(specifier, pathToFileURL(join(dir, '/')), all, true))];
  } catch (error) {
    const { url } = error as { url?: unknown };
    return typeof url === 'string' ? [fileURLToPath(url)] : [];
  }
}

function entriesOf(dir: string): Dirent[] {
  try {
    return readdirSync(dir, { withFileTypes: true });
  } catch {
    return [];
  }
}

function textIn(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}
