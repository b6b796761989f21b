import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { nodeFlagValues } from '../node-flags.js';

/**
 * The URL that `import(specifier)` would load from a module in `dir`, or the resolver's error.
 * The file at that URL may not exist, so that the caller can try its other extensions.
 */
export function resolvePackage(specifier: string, dir: string): string | NodeJS.ErrnoException {
  if (isBuiltin(specifier)) return specifier.startsWith('node:') ? specifier : `node:${specifier}`;
  // Node's own import.meta.resolve cannot start from another module without a flag.
  const { moduleResolve } = require('./esm-resolver.js') as typeof import('./esm-resolver.js');
  const conditions = new Set([
    'node',
    'import',
    'module-sync',
    'node-addons',
    ...nodeFlagValues('--conditions', '-C'),
  ]);
  try {
    return moduleResolve(specifier, pathToFileURL(join(dir, '/')), conditions, false).href;
  } catch (error) {
    const { url } = error as { url?: unknown };
    return typeof url === 'string' ? url : (error as NodeJS.ErrnoException);
  }
}
