import { basename, dirname } from 'node:path';
import { namesIn } from '../data/file-paths.js';
import { didYouMean } from './suggest.js';

/** A hint for a file that is not there, from the files beside it. */
export function nearFileHint(file: string, otherwise: string): string {
  return didYouMean(basename(file), namesIn(dirname(file)), otherwise);
}
