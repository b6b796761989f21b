import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, sep } from 'node:path';
import { isInstalled, isPathLike, pathWithin } from '../../data/file-paths.js';
import { memoize } from '../../data/memoize.js';
import { toPath } from '../../data/to-path.js';
import { findPackage, packageNameOf } from '../../project/find-package.js';
import { MODULE_SUFFIX } from '../../project/module-files.js';
import type { Package } from '../../project/packages.js';
import type { Locator } from '../../targets/locate/locate.js';
import { ImportResolver, isPackageSpecifier, type ResolvedImport } from '../resolve/import-resolver.js';
import { type ImportRules, looserRules, rulesFor } from '../resolve/import-rules.js';
import { ModuleFinder } from '../resolve/module-finder.js';
import { ModuleIdentities } from '../resolve/module-identity.js';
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

const NOT_PLAIN = /[dD]ecorate|loadConfig|@\w[\w.]*\(|constructor\s*\((?![\w$,\s]*\))/;
const CLASS_NAMES = /\bclass [\w$]+/g;

/** Finds and reads modules as TypeScript would. It looks at each file once, so make a new one to see edits. */
export class SourceFiles {
  readonly #scopes = new Map<string, SourceScope>();
  readonly #plainClasses = new Map<SourceScope, readonly string[]>();
  readonly #modules = new Map<string, Module>();
  readonly #finder: ModuleFinder;
  readonly #resolver: ImportResolver;
  readonly #identities: ModuleIdentities;

  constructor(
    private readonly locator: Locator,
    private readonly store: SummaryStore,
  ) {
    this.#finder = new ModuleFinder(locator);
    this.#resolver = new ImportResolver(locator.project.packages, this.#finder);
    this.#identities = new ModuleIdentities(locator);
  }

  /** The module that a config or a source file in `dir` means. `importer` is that source file. */
  resolve(specifier: string, dir: string, importer?: string): Module {
    // Within one folder, only the importer's extension changes what a specifier means.
    const key = `${dir}\0${specifier}\0${importer === undefined ? '' : extensionOf(importer)}`;
    let module = this.#modules.get(key);
    if (!module) this.#modules.set(key, (module = this.#resolve(specifier, dir, importer)));
    return module;
  }

  /** The package that a file is in. Two copies of one package have different roots. */
  packageOf(file: string): Package | undefined {
    return this.locator.project.packages.ownerOf(dirname(file));
  }

  /** Whether a file is the project's own: in no node_modules folder, or in a package that brings a config file. */
  isOwn(file: string): boolean {
    return this.locator.project.outputs.isOwn(dirname(file));
  }

  /** The JavaScript that a `.d.ts` describes. */
  compiled({ file }: SourceScope): SourceScope | undefined {
    return this.#scopeOf(this.#finder.compiledOf(file));
  }

  /**
   * Whether a glance at the JavaScript of a `.d.ts` shows that it has the class `name`, and no decorator, mark or
   * constructor with a default. Most does, and then need not be parsed.
   */
  hasPlainClass(scope: SourceScope, name: string): boolean {
    let names = this.#plainClasses.get(scope);
    if (!names) {
      const file = this.#finder.compiledOf(scope.file);
      const text = file === undefined ? '' : textIn(file);
      this.#plainClasses.set(scope, (names = (!NOT_PLAIN.test(text) && text.match(CLASS_NAMES)) || []));
    }
    return names.includes(`class ${name}`);
  }

  #resolve(specifier: string, dir: string, importer: string | undefined): Module {
    if (isBuiltin(specifier)) return { outside: specifier.replace(/^(node:)?/, 'node:') };
    const written = specifier.startsWith('file:') ? pathOf(specifier) : specifier;
    if (written === undefined) return {};
    const { file, outside } =
      importer === undefined ? this.#resolveTarget(written, dir) : this.#resolveImport(written, importer);
    const scope = this.#scopeOf(file);
    if (scope && !isTypeScript(scope.file)) scope.lacksDeclarations ||= this.#finder.isCompiled(scope.file);
    // A package that is needed only for its types is often not installed in production.
    const isMissing = !scope && outside === undefined && isPackageSpecifier(specifier);
    return isMissing ? { outside: specifier, isMissing } : { scope, outside };
  }

  #resolveImport(specifier: string, importer: string): ResolvedImport {
    const dir = dirname(importer);
    const rules = this.#rulesOf(`${dir}${sep}any${extensionOf(importer)}`);
    // With no tsconfig to pair them, the "types" of a subpath import would lead from the output back to the sources.
    const staysInOutput = !rules.aliases && isDeclarationFile(importer) && !isInstalled(importer);
    return this.#search(specifier, dir, staysInOutput ? [withoutTypes(rules, specifier), rules] : [rules]);
  }

  /** A target is found as the container finds it: a package comes before `paths`, and `rootDirs` do not apply. */
  #resolveTarget(specifier: string, dir: string): ResolvedImport {
    const rules = {
      ...this.#rulesOf(`${dir}${sep}any.ts`),
      needsExtension: false,
      triesEveryExtension: true,
    };
    if (isPathLike(specifier)) return { file: this.#resolver.atPath(toPath(specifier, dir), rules) };
    const plain = { ...rules, aliases: undefined };
    const found = this.#search(specifier, dir, [withoutTypes(plain, specifier), plain]);
    if (isPackageSpecifier(specifier) && findPackage(packageNameOf(specifier), dir) !== undefined)
      return { ...found, outside: specifier };
    return (found.file ?? found.outside) === undefined
      ? this.#resolver.resolve(specifier, dir, rules)
      : found;
  }

  #search(specifier: string, dir: string, strict: readonly ImportRules[]): ResolvedImport {
    let outside: string | undefined;
    for (const rules of withLooser(strict)) {
      const found = this.#resolver.resolve(specifier, dir, rules);
      if (found.file !== undefined) return found;
      outside ??= found.outside;
    }
    return { outside };
  }

  /**
   * The rules for a file, of which only the folder and the extension count. An installed package is read under the
   * app's tsconfig, as `tsc` reads it, but without the app's own aliases.
   */
  readonly #rulesOf = memoize((file: string): ImportRules => {
    const { project, options } = this.locator;
    const { packages, tsconfigs } = project;
    const nearest = this.isOwn(file) ? tsconfigs.of(dirname(file)) : undefined;
    const root = isInstalled(file) ? this.packageOf(file)?.root : undefined;
    const isShipped =
      root !== undefined && nearest !== undefined && pathWithin(root, nearest.file) !== undefined;
    if (!isInstalled(file) || isShipped) return rulesFor(file, nearest, packages);
    return { ...rulesFor(file, tsconfigs.of(options.dir), packages), aliases: undefined, rootDirs: [] };
  });

  #scopeOf(file: string | undefined): SourceScope | undefined {
    if (file === undefined) return undefined;
    let scope = this.#scopes.get(file);
    if (!scope) {
      scope = new SourceScope(file, this.store.summaryOf(file), undefined, this.#identities.of(file));
      this.#scopes.set(file, scope);
    }
    return scope;
  }
}

function extensionOf(file: string): string {
  return MODULE_SUFFIX.exec(file)?.[0] ?? '';
}

/** Each set of rules once, and then looser forms of the last. */
function* withLooser(strict: readonly ImportRules[]): Generator<ImportRules> {
  yield* new Set(strict);
  yield* strict.slice(-1).flatMap(looserRules);
}

/** For a subpath import, the rules that lead to what runs. */
function withoutTypes(rules: ImportRules, specifier: string): ImportRules {
  if (!specifier.startsWith('#')) return rules;
  return { ...rules, conditions: rules.conditions?.filter((condition) => condition !== 'types') };
}

/** A file URL as a path. A malformed one gives none. */
function pathOf(url: string): string | undefined {
  try {
    return toPath(url);
  } catch {
    return undefined;
  }
}

function textIn(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}
