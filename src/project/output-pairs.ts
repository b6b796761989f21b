import { dirname, join, relative } from 'node:path';
import { isDirectory, pathWithin, realPath } from '../data/file-paths.js';
import { entriesIn, modulesBelow, someFile } from './module-files.js';
import type { Tsconfig } from './tsconfig.js';

/** A folder of sources, and the folder that they are compiled into, file by file. Both are real paths. */
export interface OutputPair {
  source: string;
  output: string;
  /** The tsconfig that says so. A pair from a config's `output` key, or from an entry point, has none. */
  tsconfig?: Tsconfig;
}

/** How far above a tsconfig the root of its sources is looked for. */
const MOST_LEVELS_UP = 3;

/** The pairs that a tsconfig sets up: one for `outDir`, and one for `declarationDir`. */
export function pairsIn(tsconfig: Tsconfig): OutputPair[] {
  const outDir = tsconfig.pathOption('outDir');
  const outputs = [outDir ?? [], tsconfig.pathOption('declarationDir') ?? []].flat();
  if (outputs.length === 0 || tsconfig.isSolution || tsconfig.pathOption('outFile') !== undefined) return [];
  const rootDir =
    tsconfig.pathOption('rootDir') ?? (tsconfig.options.composite ? dirname(tsconfig.file) : undefined);
  const source = rootDir ?? commonFolder(tsconfig, outputs);
  return outputs
    .map((output) => (rootDir === undefined ? outputOf(source, output, tsconfig) : output))
    .map((output) => ({ source: realPath(source), output: realPath(output), tsconfig }))
    .filter((pair) => pathWithin(pair.output, pair.source) === undefined);
}

/** The deepest folder that holds all of a tsconfig's sources. If they were not shipped, `include` has to tell. */
function commonFolder(tsconfig: Tsconfig, outputs: readonly string[]): string {
  const starts = [
    ...tsconfig.includePatterns.map((pattern) => pattern.replace(/[/\\][^/\\]*([*?].*|\.[cm]?tsx?)$/, '')),
    ...(tsconfig.settings.files ?? []).map((file) => dirname(file)),
  ];
  const isSource = (file: string): boolean =>
    (Boolean(tsconfig.options.allowJs) || /\.([cm]?ts|tsx)$/.test(file)) &&
    !/\.d\.[cm]?ts$/.test(file) &&
    tsconfig.includes(file);
  const descend = (folder: string): string | undefined => {
    const holders = entriesIn(folder).filter((entry) => {
      const path = join(folder, entry.name);
      if (entry.name.startsWith('.') || entry.name === 'node_modules' || outputs.includes(path)) return false;
      if (!entry.isDirectory()) return /\.[cm]?[jt]sx?$/.test(path) && isSource(path);
      const isReached = starts.some(
        (start) => (pathWithin(start, path) ?? pathWithin(path, start)) !== undefined,
      );
      return isReached && someFile(modulesBelow(path, outputs), isSource);
    });
    const [first, second] = holders;
    return first?.isDirectory() && !second ? descend(join(folder, first.name)) : first && folder;
  };

  const dir = dirname(tsconfig.file);
  let top = starts[0] ?? dir;
  while (starts.some((start) => pathWithin(top, start) === undefined) && dirname(top) !== top)
    top = dirname(top);
  return descend(top) ?? (top === dir ? join(dir, 'src') : top);
}

/**
 * Where the files of `source` are written, with no `rootDir`. TypeScript 5 puts them straight into `outDir`, unless they
 * import sources from elsewhere. TypeScript 6 repeats their path from the tsconfig. The output shows which happened.
 */
function outputOf(source: string, outDir: string, tsconfig: Tsconfig): string {
  const highest = join(dirname(tsconfig.file), '../'.repeat(MOST_LEVELS_UP));
  for (let root = source; root !== dirname(root) && pathWithin(highest, dirname(root)) !== undefined;) {
    root = dirname(root);
    const rest = relative(root, source);
    if (isDirectory(join(outDir, rest)) && !isDirectory(join(source, rest))) return join(outDir, rest);
  }
  return outDir;
}
