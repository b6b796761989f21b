import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

export type ModuleSystem = 'module' | 'commonjs';

/** What the nearest package.json makes of the .js and .ts files in `dir`. With none, it is `undefined`. */
export function packageType(dir: string): ModuleSystem | undefined {
  let text: string;
  try {
    text = readFileSync(join(dir, 'package.json'), 'utf8');
  } catch {
    const parent = dirname(dir);
    return parent === dir || basename(parent) === 'node_modules' ? undefined : packageType(parent);
  }
  try {
    return (JSON.parse(text.trim()) as { type?: unknown }).type === 'module' ? 'module' : 'commonjs';
  } catch {
    // Node itself reports a broken package.json, when it loads a module.
    return 'commonjs';
  }
}

/** Whether a file's extension or package makes it an ES module. */
export function isEsModule(file: string): boolean {
  const [, mark] = /\.([cm])[jt]s$/.exec(file) ?? [];
  return mark === undefined ? packageType(dirname(file)) === 'module' : mark === 'm';
}
