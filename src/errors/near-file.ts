import { basename, dirname } from 'node:path';
import { COMPILE_HINT, IS_BUNDLED } from '../data/bundled.js';
import { namesIn } from '../data/file-paths.js';
import { didYouMean } from './suggest.js';

/** A hint for a file that is not there, from the files beside it. */
export function nearFileHint(file: string, otherwise: string): string {
  if (IS_BUNDLED && /^services\b|\.ya?ml$/.test(basename(file))) return COMPILE_HINT;
  return didYouMean(basename(file), namesIn(dirname(file)), otherwise);
}
