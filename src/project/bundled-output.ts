import { existsSync } from 'node:fs';
import { basename, join, relative, resolve } from 'node:path';
import { asOutputName, MODULE_SUFFIX, modulesBelow } from './module-files.js';
import type { OutputPair } from './output-pairs.js';
import { allTargetsOf } from './package-maps.js';
import type { Package } from './packages.js';

const TEST_FILE = /\.(test|spec)\.\w+$/;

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
  let hasOthers = false;
  for (const source of modulesBelow(pair.source, [pair.output])) {
    const output = asOutputName(join(pair.output, relative(pair.source, source)));
    const stem = withoutSuffix(output);
    if (entryPoints.has(stem) || stem === join(pair.output, 'index') || TEST_FILE.test(basename(source)))
      continue;
    if (existsSync(output) || existsSync(`${output}x`)) return false;
    // A file that the tsconfig leaves out has no output under `tsc` either.
    hasOthers ||= /\.[cm]?tsx?$/.test(source) && pair.tsconfig?.includes(source) !== false;
  }
  return hasOthers;
}

function withoutSuffix(path: string): string {
  return path.replace(MODULE_SUFFIX, '');
}
