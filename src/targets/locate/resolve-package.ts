import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { jestMode, requireFrom } from '../host.js';
import { hasNodeFlag, nodeConditions } from '../node-flags.js';
import { findPackage, packageNameOf } from '../../project/find-package.js';
import { PRESERVES_SYMLINKS } from './module-file.js';
import { findPnp } from '../../project/pnp.js';

/** Which build of a package is wanted: the one for `import`, or the one for `require`. */
export type ResolveAs = 'import' | 'require';

/**
 * The URL that `import(specifier)` or `require(specifier)` would load from a module in `dir`, or the resolver's error.
 * The file at that URL may not exist, so that the caller can try its other extensions.
 * What `require` cannot find is looked for as an import, which is how a CommonJS app would have to load it.
 */
export function resolvePackage(
  specifier: string,
  dir: string,
  resolveAs: ResolveAs = jestMode() === 'commonjs' ? 'require' : 'import',
): string | NodeJS.ErrnoException {
  if (isBuiltin(specifier)) return specifier.startsWith('node:') ? specifier : `node:${specifier}`;
  return (resolveAs === 'require' ? asRequire(specifier, dir) : undefined) ?? asImport(specifier, dir);
}

function asRequire(specifier: string, dir: string): string | undefined {
  // A require hook may follow the tsconfig's "paths" too, and would then get ahead of "remap".
  if (!specifier.startsWith('#') && findPackage(packageNameOf(specifier), dir) === undefined)
    return undefined;
  try {
    return pathToFileURL(requireFrom(dir).resolve(specifier)).href;
  } catch {
    return undefined;
  }
}

function asImport(specifier: string, dir: string): string | NodeJS.ErrnoException {
  const conditions = new Set([
    ...(['bun', 'deno'] as const).filter((runtime) => runtime in process.versions),
    ...(jestMode() ? [] : ['module-sync']),
    ...['node', 'import'],
    ...(hasNodeFlag('--no-addons') ? [] : ['node-addons']),
    ...nodeConditions(),
  ]);
  try {
    const file = fromPnp(specifier, dir, conditions);
    if (file) return pathToFileURL(file).href;
    // Node's own import.meta.resolve cannot start from another module without a flag.
    const { moduleResolve } = require('./esm-resolver.js') as typeof import('./esm-resolver.js');
    return moduleResolve(specifier, pathToFileURL(join(dir, '/')), conditions, PRESERVES_SYMLINKS).href;
  } catch (error) {
    const { url } = error as { url?: unknown };
    return typeof url === 'string' ? url : (error as NodeJS.ErrnoException);
  }
}

function fromPnp(specifier: string, dir: string, conditions: Set<string>): string | undefined {
  const pnp = findPnp(dir);
  if (!pnp) return undefined;
  try {
    return pnp.resolveRequest(specifier, join(dir, '/'), { conditions }) ?? undefined;
  } catch (error) {
    // Yarn passes on Node's own errors about "exports". For the rest, Node's resolver gives the usual ones.
    if ((error as NodeJS.ErrnoException).code?.startsWith('ERR_PACKAGE_')) throw error;
    return undefined;
  }
}
