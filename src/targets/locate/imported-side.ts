import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { pathWithin, realPath } from '../../data/file-paths.js';
import { findPackage } from '../../project/find-package.js';
import type { OutputPair } from '../../project/output-pairs.js';
import { subpathsOf } from '../../project/package-maps.js';
import type { Package } from '../../project/packages.js';
import type { Project } from '../../project/project.js';
import { filesLoadedByVitest } from '../host.js';
import { findModuleFile } from './module-file.js';
import { type ResolveAs, resolvePackage } from './resolve-package.js';

/** How the app imports packages. */
export interface AppImports {
  /** The folders that it may import a package from: its own, and then those of the packages that bring configs. */
  folders: readonly string[];
  resolveAs: ResolveAs | undefined;
  /** Its loader applies the `paths` of the tsconfig to its imports, as tsx and Bun do. */
  followsPaths: boolean;
}

/** A build, and the file in it that the app's import of the package leads to. */
export interface ImportedBuild {
  build: OutputPair;
  entry: string;
}

/** The build of a package that the app's own import of it loads. There is none if that loads the source, or fails. */
export function importedBuild(
  owner: Package,
  builds: readonly OutputPair[],
  app: AppImports,
  project: Project,
): ImportedBuild | undefined {
  const { name, manifest } = owner;
  if (name === undefined) return undefined;
  const subpaths = Object.keys(subpathsOf(manifest.exports)).sort((a, b) => a.length - b.length);
  const specifiers = subpaths.map((subpath) => name + subpath.slice(1).replace('*', 'index'));
  for (const file of importedFiles(owner, specifiers, app, project)) {
    const paired = project.outputs.find(file);
    if (paired && builds.includes(paired.pair))
      return paired.side === 'output' ? { build: paired.pair, entry: file } : undefined;
  }
  return undefined;
}

/** The files that the app's imports of a package lead to, the surest first. */
function* importedFiles(
  { name = '', root, manifest }: Package,
  specifiers: readonly string[],
  { folders, resolveAs, followsPaths }: AppImports,
  { packages, tsconfigs }: Project,
): Generator<string> {
  // Vitest's aliases cannot be read from inside a test, but what it has loaded shows where they lead.
  yield* filesLoadedByVitest().filter((file) => pathWithin(root, file) !== undefined);

  const others = folders.filter((dir) => packages.ownerOf(dir)?.root !== root);
  const tsconfig = followsPaths && others[0] !== undefined ? tsconfigs.of(others[0]) : undefined;
  yield* specifiers
    .flatMap((specifier) => tsconfig?.pathsOf(specifier) ?? [])
    .flatMap((path) => findModuleFile(path) ?? []);

  const from = others.find((dir) => realPath(findPackage(name, dir) ?? dir) === root);
  if (from === undefined) return;
  for (const specifier of specifiers) {
    const url = resolvePackage(specifier, from, resolveAs);
    if (typeof url === 'string' && url.startsWith('file:')) yield fileURLToPath(url);
  }
  // Node's resolver refuses a "main" that has not been built yet.
  if (!manifest.exports && typeof manifest.main === 'string') yield resolve(root, manifest.main);
}
