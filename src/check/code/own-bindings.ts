import { globSync } from 'tinyglobby';
import { pathWithin } from '../../data/file-paths.js';
import { readText } from '../../data/read-text.js';
import { Packages } from '../../project/packages.js';

const SOURCES = '**/*.{js,jsx,mjs,cjs,ts,tsx,mts,cts}';
const NOT_THE_APP = ['**/node_modules/**', '**/{test,tests,__tests__}/**', '**/*.{test,spec}.*'];
const MAKES_BINDINGS = /\bnew\s+(\w+\.)?(Async)?Container(Module)?\s*\(/;

/** A file of the project around `dir` that makes an Inversify module or container, going by its text. */
export function findOwnBindings(dir: string): string | undefined {
  const files = globSync(SOURCES, {
    cwd: new Packages().around(dir)?.root ?? dir,
    ignore: NOT_THE_APP,
    absolute: true,
    followSymbolicLinks: false,
  });
  const isFar = (file: string): number => Number(pathWithin(dir, file) === undefined);
  return files
    .sort((a, b) => isFar(a) - isFar(b) || a.localeCompare(b, 'en'))
    .find((file) => {
      const text = readText(file);
      return typeof text === 'string' && text.includes('inversify') && MAKES_BINDINGS.test(text);
    });
}
