import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { findPnp } from './pnp.js';

export function packageNameOf(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
}

/** The folder of the installed package that a module in `dir` would get. */
export function findPackage(name: string, dir: string): string | undefined {
  const pnp = findPnp(dir);
  if (!pnp) return inNodeModules(name, dir);
  try {
    const root = pnp.resolveToUnqualified(name, join(dir, '/'));
    return root === null ? undefined : resolve(root);
  } catch {
    return undefined;
  }
}

function inNodeModules(name: string, dir: string): string | undefined {
  const root = join(dir, 'node_modules', name);
  if (existsSync(root)) return root;
  return dirname(dir) === dir ? undefined : inNodeModules(name, dirname(dir));
}
