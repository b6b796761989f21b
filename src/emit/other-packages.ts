import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { portablePath, realPath } from '../data/file-paths.js';
import type { LoadedConfig } from '../load-config.js';
import { findPackage } from '../project/find-package.js';
import { asOutputName, MODULE_SUFFIX } from '../project/module-files.js';
import { subpathsOf, subpathsToward, targetsOf } from '../project/package-maps.js';
import type { Package } from '../project/packages.js';
import { textsIn } from '../project/path-patterns.js';
import { identityOf, type Meaning } from '../source/follow/names.js';
import { SourceReader } from '../source/source-reader.js';
import { findModuleFile, Locator } from '../targets/locate/locate.js';
import { type ResolveAs, resolvePackage } from '../targets/locate/resolve-package.js';

/** An export, as code outside its package imports it. */
export interface NamedImport {
  specifier: string;
  /** The file that the specifier leads to. It may not have been built yet. */
  file: string;
  member: readonly string[];
}

/** Works out how generated code in `dir` reaches the files of the project's other packages. */
export class OtherPackages {
  /** It has no `remap`, and takes the source wherever there is one, so that a build changes no generated file. */
  readonly locator: Locator;
  readonly reader: SourceReader;

  constructor(
    loaded: LoadedConfig,
    private readonly dir: string,
    private readonly resolveAs: ResolveAs | undefined,
  ) {
    const { options, project } = loaded.locator;
    this.locator = new Locator(
      { dir: options.dir, resolveAs, prefersSource: true, ignoresPaths: true },
      project,
    );
    this.reader = new SourceReader(this.locator, loaded.source().store);
  }

  /** The import of an export of `file` by its package's name, if that is another package and it exports it. */
  byName(file: string, member: readonly string[], meaning: Meaning = 'value'): NamedImport | undefined {
    const owner = this.#otherOwnerOf(file);
    if (owner?.name === undefined || realPath(findPackage(owner.name, this.dir) ?? this.dir) !== owner.root)
      return undefined;
    const path = `./${portablePath(owner.root, this.builtFileOf(file))}`;
    const subpaths = owner.manifest.exports ? subpathsToward(owner.manifest.exports, path) : ['.', path];
    for (const subpath of subpaths.sort((a, b) => a.length - b.length)) {
      const specifier = owner.name + subpath.slice(1);
      const entry = this.#entryOf(specifier, owner);
      if (entry === undefined) continue;
      if (this.#sourceStemOf(entry) === this.#sourceStemOf(file)) return { specifier, file: entry, member };
      const name = this.#exportedName(entry, file, member[0], meaning);
      if (name !== undefined) return { specifier, file: entry, member: [name, ...member.slice(1)] };
    }
    return undefined;
  }

  /** The file that runs after `tsc`: the output of another package's source, if importing that package gives its output. */
  builtFileOf(file: string): string {
    const paired = this.#otherOwnerOf(file) && this.locator.project.outputs.find(file);
    const build = paired?.side === 'source' ? this.locator.sides.importedBuild(paired) : undefined;
    return paired && build && !this.locator.sides.isBundled(build)
      ? asOutputName(join(build.output, paired.rest))
      : file;
  }

  /** Whether TypeScript takes the types of the package that holds `file` from its source, when it is imported by name. */
  hasTypesInSource(file: string): boolean {
    const { outputs, tsconfigs } = this.locator.project;
    const {
      root = '',
      name = '',
      manifest: { exports, types, typings } = {},
    } = this.#otherOwnerOf(file) ?? {};
    const tsconfig = tsconfigs.of(this.dir);
    const conditions = ['types', 'import', 'node', ...textsIn(tsconfig?.options.customConditions)];
    const named = exports
      ? targetsOf(subpathsOf(exports), '.', (one) => conditions.includes(one))
      : textsIn([typings, types]);
    const [entry] = [
      ...(tsconfig?.pathsOf(name) ?? []).flatMap((path) => findModuleFile(path) ?? []),
      ...named.map((path) => resolve(root, path)),
    ];
    return entry !== undefined && outputs.find(entry)?.side === 'source';
  }

  isInOtherPackage(file: string): boolean {
    return this.#otherOwnerOf(file) !== undefined;
  }

  #otherOwnerOf(file: string): Package | undefined {
    const { packages } = this.locator.project;
    const owner = packages.ownerOf(dirname(this.locator.sides.sourceOf(file)));
    return owner === packages.ownerOf(this.locator.sides.sourceOf(this.dir)) ? undefined : owner;
  }

  #entryOf(specifier: string, { root, name, manifest: { main, exports } }: Package): string | undefined {
    const url = resolvePackage(specifier, this.dir, this.resolveAs);
    if (typeof url === 'string') return url.startsWith('file:') ? realPath(fileURLToPath(url)) : undefined;
    // Node's resolver refuses a "main" that has not been built yet.
    return specifier === name && !exports && typeof main === 'string' ? resolve(root, main) : undefined;
  }

  #sourceStemOf(file: string): string {
    return this.locator.sides.sourceOf(file).replace(MODULE_SUFFIX, '');
  }

  /** The name under which `entry` passes on an export of `file`. Its own name is tried first. */
  #exportedName(entry: string, file: string, own: string | undefined, meaning: Meaning): string | undefined {
    const { reader, dir } = this;
    const wanted = reader.find(own === undefined ? file : `${file}#${own}`, dir, meaning);
    const { scope } = reader.files.resolve(entry, dir);
    if (wanted.kind !== 'declared' || !scope) return undefined;
    const { byName } = reader.names.starsOf(scope);
    const isOnlyType = (name: string): boolean =>
      scope.exports.has(name)
        ? scope.body.typeExports?.includes(name) === true
        : [scope, ...(byName.get(name) ?? [])].some(({ body }) =>
            body.typeExports?.some((one) => one === name || one === '*'),
          );
    const names = new Set([own ?? wanted.name, ...scope.exports.keys(), ...byName.keys()]);
    return [...names].find((name) => {
      const found = reader.names.findExport({ scope }, [name], meaning);
      return identityOf(found) === identityOf(wanted) && (meaning === 'type' || !isOnlyType(name));
    });
  }
}
