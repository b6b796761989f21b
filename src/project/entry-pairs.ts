import { join, resolve, sep } from 'node:path';
import { isFile, pathWithin, realPath } from '../data/file-paths.js';
import { MODULE_SUFFIX, modulesBelow, someFile } from './module-files.js';
import type { OutputPair } from './output-pairs.js';
import { allTargetsOf, subpathsOf } from './package-maps.js';
import type { Package } from './packages.js';

/**
 * The pairs that a package's main entry point shows, where none of the `known` pairs leads from it to a source.
 * Tools such as tsup and SWC write output that no tsconfig names, and production may lack the base of a tsconfig.
 */
export function pairsOfEntryPoints({ root, manifest }: Package, known: readonly OutputPair[]): OutputPair[] {
  const source = realPath(join(root, 'src'));
  const outputs = allTargetsOf([subpathsOf(manifest.exports)['.'], manifest.main])
    .filter((path) => !/\.[cm]?tsx?$/.test(path))
    .map((path) => resolve(root, path).replace(MODULE_SUFFIX, ''))
    .filter((entry) => !known.some((pair) => hasSource(pair.source, pathWithin(pair.output, entry))))
    .flatMap((entry) => outputOf(pathWithin(root, entry), root, source) ?? [])
    .filter((output) => pathWithin(source, output) === undefined);
  return [...new Set(outputs)]
    .filter((output) => !holdsSources(output))
    .map((output) => ({ source, output }));
}

/** A folder with TypeScript sources of its own is not output, even if its files have the same names as those in `src`. */
function holdsSources(folder: string): boolean {
  return someFile(modulesBelow(folder), (file) => /\.([cm]?ts|tsx)$/.test(file));
}

/** For `dist/esm/index`, it is `dist` if there is a `src/esm/index.ts`, and `dist/esm` if there is a `src/index.ts`. */
function outputOf(entry: string | undefined, root: string, source: string): string | undefined {
  const names = entry?.split(sep) ?? [];
  const cut = names.findIndex((_, index) => index > 0 && hasSource(source, join(...names.slice(index))));
  return cut === -1 ? undefined : realPath(join(root, ...names.slice(0, cut)));
}

function hasSource(folder: string, stem: string | undefined): boolean {
  return (
    stem !== undefined && ['.ts', '.tsx', '.mts', '.cts'].some((end) => isFile(join(folder, stem + end)))
  );
}
