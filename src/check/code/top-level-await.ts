import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Loader } from '../../targets/load/registry.js';
import { parseSource } from '../../source/parse-source.js';

/**
 * Whether a module that has not been imported yet can only be imported asynchronously. `require` knows for the
 * module and all that it imports. Under a loader such as tsx it cannot be asked, and the module's own source is read.
 */
export function usesTopLevelAwait(url: string, loader: Loader): boolean {
  if (loader.whyAsync(url) === undefined) return loader.loadSync(url) === undefined;
  if (!url.startsWith('file:')) return false;
  const file = fileURLToPath(url);
  try {
    return (
      /\bawait\b/.test(readFileSync(file, 'utf8')) && parseSource(file).program.extra?.topLevelAwait === true
    );
  } catch {
    // The import that follows says what is wrong with the file.
    return false;
  }
}
