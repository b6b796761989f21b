import { dirname, sep } from 'node:path';
import { isFile, isInstalled } from '../../data/file-paths.js';
import { memoize } from '../../data/memoize.js';
import { MODULE_SUFFIX } from '../../project/module-files.js';
import { subpathsOf, targetsOf } from '../../project/package-maps.js';
import type { Package } from '../../project/packages.js';
import { textsIn } from '../../project/path-patterns.js';
import type { Locator } from '../../targets/locate/locate.js';

/** Gives each module the name that the identities of its declarations start with. */
export class ModuleIdentities {
  /** The package of the project's own that has each name and version. */
  readonly #holders = new Map<string, Package>();
  readonly #toImportBuild = memoize(toImportBuild);
  readonly #hasTwoBuilds = memoize(hasTwoBuilds);

  constructor(private readonly locator: Locator) {}

  /**
   * The same text for a module's source, its output and its .d.ts, for a package's `import` and `require` builds,
   * and for two installs of one name and version.
   */
  of(file: string): string {
    const { sides, project } = this.locator;
    const source = sides.sourceOf(file);
    // An install that has no sources can be compared only by its output.
    const paired = project.outputs.find(source);
    const path = paired?.builds[0] ? paired.builds[0].output + sep + paired.rest : source;
    const format = formatOf(file, source);
    const stem = path.replace(MODULE_SUFFIX, '');
    const owner = project.packages.ownerOf(dirname(source));
    if (!owner) return `${stem}.${format}js`;

    // A dependency's index.d.mts and index.d.cts are one module. Among the project's sources they may be two.
    const isDependency =
      !paired && (isInstalled(file) || (/\.d\.[cm]?ts$/.test(file) && this.#hasTwoBuilds(owner)));
    const isInside = stem.startsWith(owner.root + sep);
    const rest = (isInside ? stem.slice(owner.root.length + 1) : stem).replaceAll(sep, '/');
    return `${this.#nameOf(owner)}/${isDependency ? this.#toImportBuild(owner)(rest) : rest}.${isDependency ? '' : format}js`;
  }

  /** Two of the project's own packages may share a name and version by chance, such as two copies of a template. */
  #nameOf(owner: Package): string {
    if (owner.name === undefined || owner.version === undefined) return owner.root;
    const name = `${owner.name}@${owner.version}`;
    if (isInstalled(owner.root)) return name;
    if (!this.#holders.has(name)) this.#holders.set(name, owner);
    return this.#holders.get(name) === owner ? name : owner.root;
  }
}

/** The `m` or `c` of a module's extension. It does not count in `db.cjs`, if that is a second build of `db.ts`. */
function formatOf(file: string, source: string): string {
  const [, format = ''] = MODULE_SUFFIX.exec(file) ?? [];
  const has = (path: string, extension: string): boolean => isFile(path.replace(MODULE_SUFFIX, extension));
  if (format === '' || file === source || has(source, `.${format}ts`)) return format;
  return has(source, '.ts') || has(file, '.js') ? '' : format;
}

function hasTwoBuilds({ manifest }: Package): boolean {
  return entryFor(manifest.exports, 'import') !== entryFor(manifest.exports, 'require');
}

function entryFor(exports: unknown, format: string): string | undefined {
  const subpaths = subpathsOf(exports);
  const [subpath = '.'] = Object.keys(subpaths).sort((a, b) => a.length - b.length);
  const holds = (condition: string): boolean => [format, 'types', 'node'].includes(condition);
  return targetsOf(subpaths, subpath.replace('*', 'index'), holds)[0];
}

/** Moves a path from a package's other builds into its `import` build, going by where each has its entry point. */
function toImportBuild({ manifest: { exports, types, typings } }: Package): (stem: string) => string {
  const stemOf = (path: string): string => path.replace(/^\.\//, '').replace(MODULE_SUFFIX, '');
  const [main] = textsIn(entryFor(exports, 'import')).map(stemOf);
  if (main === undefined) return (stem) => stem;
  const others = textsIn([entryFor(exports, 'require'), typings, types]).map(stemOf);
  const folders = [main, ...others]
    .map((entry) => (entry === main ? [folderOf(main), folderOf(main)] : differingFolders(entry, main)))
    .sort(([a = ''], [b = '']) => b.length - a.length);
  return (stem) => {
    if (others.includes(stem)) return main;
    const [from = '', to = ''] = folders.find(([folder = '']) => stem.startsWith(folder)) ?? [];
    return to + stem.slice(from.length);
  };
}

/** `dist/cjs/` and `dist/esm/`, for `dist/cjs/lib/index` and `dist/esm/lib/index`. */
function differingFolders(one: string, other: string): string[] {
  const [left, right] = [one.split('/').slice(0, -1), other.split('/').slice(0, -1)];
  while (left.length > 0 && left.at(-1) === right.at(-1)) {
    left.pop();
    right.pop();
  }
  return [left, right].map((names) => names.map((name) => `${name}/`).join(''));
}

function folderOf(stem: string): string {
  return stem.slice(0, stem.lastIndexOf('/') + 1);
}
