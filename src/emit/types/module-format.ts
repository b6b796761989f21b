import { dirname, join } from 'node:path';
import { readText } from '../../data/read-text.js';

/** Whether TypeScript takes a file for an ES module under `node16` and `nodenext`. The file need not exist. */
export function isEsModule(file: string): boolean {
  const kind = /\.([cm])[jt]s$/.exec(file)?.[1];
  return kind === undefined ? packageTypeOf(dirname(file)) === 'module' : kind === 'm';
}

function packageTypeOf(dir: string): unknown {
  const text = readText(join(dir, 'package.json'));
  if (typeof text !== 'string') return dirname(dir) === dir ? undefined : packageTypeOf(dirname(dir));
  try {
    return (JSON.parse(text) as { type?: unknown }).type;
  } catch {
    return undefined;
  }
}
