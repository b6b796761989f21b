import { basename, posix } from 'node:path';
import { MODULE_EXTENSION } from '../targets/paths.js';

/**
 * Tests a path, given from the searched folder, against `excludes`. A pattern is a name at any depth, or a glob from
 * that folder. It may also start at the config's folder, if `searchedAs` is the way from there to the searched folder.
 */
export function matcherOf(excludes: readonly string[], searchedAs = ''): (path: string) => boolean {
  if (excludes.length === 0) return () => false;
  const picomatch = require('picomatch') as typeof import('picomatch');
  const patterns = excludes.map((pattern) => pattern.replace(/(?<=.)\/$/, ''));
  const matches = picomatch(patterns);
  const anchored = patterns.flatMap((pattern) => below(searchedAs, pattern) ?? []);
  const matchesAnchored = anchored.length > 0 ? picomatch(anchored) : () => false;
  return (path) => {
    const bare = path.replace(MODULE_EXTENSION, '');
    return [path, bare].some((form) => matches(form) || matches(basename(form)) || matchesAnchored(form));
  };
}

/** `entities/**` for `./src/entities/**`, if the searched folder is `src`. A file matches before and after it is compiled. */
function below(folder: string, pattern: string): string | undefined {
  const whole = posix.normalize(pattern);
  if (folder === '' || !whole.startsWith(`${folder}/`)) return undefined;
  return whole.slice(folder.length + 1).replace(MODULE_EXTENSION, '');
}
