import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** The folder of the package.json that governs the files in `dir`. */
export function nearestPackage(dir: string): string | undefined {
  if (existsSync(join(dir, 'package.json'))) return dir;
  const parent = dirname(dir);
  return parent === dir || basename(parent) === 'node_modules' ? undefined : nearestPackage(parent);
}

/** The "type" of the package that `dir` is in, if it states one. */
export function packageType(dir: string): unknown {
  const root = nearestPackage(dir);
  if (root === undefined) return undefined;
  try {
    return (JSON.parse(readFileSync(join(root, 'package.json'), 'utf8').trim()) as { type?: unknown }).type;
  } catch {
    // Node itself reports a broken package.json, when it loads a module.
    return undefined;
  }
}

/** Whether a file's extension or package makes it an ES module. */
export function isEsModule(file: string): boolean {
  const [, mark] = /\.([cm])[jt]s$/.exec(file) ?? [];
  return mark === undefined ? packageType(dirname(file)) === 'module' : mark === 'm';
}
