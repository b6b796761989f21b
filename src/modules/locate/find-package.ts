import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';

export function packageNameOf(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
}

/** The folder of the installed package that a module in `dir` would get. */
export function findPackage(name: string, dir: string): string | undefined {
  const root = join(dir, 'node_modules', name);
  if (existsSync(root)) return root;
  return dirname(dir) === dir ? undefined : findPackage(name, dirname(dir));
}
