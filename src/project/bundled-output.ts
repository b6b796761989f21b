import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { pathWithin } from '../data/file-paths.js';
import { asOutputName, MODULE_SUFFIX, modulesBelow } from './module-files.js';
import type { OutputPair } from './output-pairs.js';
import { allTargetsOf } from './package-maps.js';
import type { Package } from './packages.js';

const TEST_FILE = /\.(test|spec)\.\w+$/;
const SPECIFIER = /\b(?:from|import|require)[\s(]*['"]([^'"]+)/g;

/**
 * Whether a bundler wrote the output folder, so that it has no file for each source. Only the entry points then have
 * output of their own name: an index file, what package.json names, and `running`, the file that was started.
 */
export function isBundled(
  pair: OutputPair,
  owner: Package | undefined,
  running: string | undefined,
): boolean {
  const { root = '', manifest: { main, module, exports, bin } = {} } = owner ?? {};
  const named = allTargetsOf([main, module, exports, bin]).map((path) => resolve(root, path));
  const entryPoints = new Set([...named, running ?? ''].map(withoutSuffix));
  const entries: string[] = [];
  const others: string[] = [];
  for (const source of modulesBelow(pair.source, [pair.output])) {
    const output = asOutputName(join(pair.output, relative(pair.source, source)));
    const stem = withoutSuffix(output);
    if (entryPoints.has(stem) || stem === join(pair.output, 'index')) {
      if (existsSync(output)) entries.push(source);
      continue;
    }
    if (TEST_FILE.test(basename(source))) continue;
    if (existsSync(output) || existsSync(`${output}x`)) return false;
    // A file that the tsconfig leaves out has no output under `tsc` either.
    if (/\.[cm]?tsx?$/.test(source) && pair.tsconfig?.includes(source) !== false) others.push(source);
  }
  if (others.length === 0) return false;
  // A bundle holds only what its entry points import. If they import none of the others, those are yet to be built.
  const isLibrary = running === undefined || pathWithin(pair.output, running) === undefined;
  return !(isLibrary && pair.tsconfig && entries.length > 1) || importsAny(entries, others);
}

/** It goes by the last name in each specifier, so that an alias such as `@/db` counts too. */
function importsAny(importers: readonly string[], files: readonly string[]): boolean {
  const lastName = (path: string): string => basename(withoutSuffix(path));
  const names = new Set(
    files.flatMap((file) =>
      lastName(file) === 'index' ? ['index', basename(dirname(file))] : lastName(file),
    ),
  );
  return importers.some((importer) =>
    [...readFileSync(importer, 'utf8').matchAll(SPECIFIER)].some(([, path = '']) =>
      names.has(lastName(path)),
    ),
  );
}

function withoutSuffix(path: string): string {
  return path.replace(MODULE_SUFFIX, '');
}
