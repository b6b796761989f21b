import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { namesIn, portablePath } from '../data/file-paths.js';
import type { Advice } from './advice.js';
import { nearest, respell, suggestSpelling } from './suggest.js';

/** A hint for a path that is not there. It respells the file's name, or the first folder that is missing. */
export function nearPathHint(path: string, otherwise: string): Advice {
  let wrong = path;
  while (!existsSync(dirname(wrong)) && dirname(wrong) !== wrong) wrong = dirname(wrong);
  const parent = dirname(wrong);
  if (wrong === path) return suggestSpelling(basename(path), namesIn(parent), otherwise);
  const rest = portablePath(wrong, path);
  const holders = namesIn(parent).filter((folder) => existsSync(join(parent, folder, rest)));
  const near = nearest(basename(wrong), holders);
  return near === undefined ? otherwise : respell(`${basename(wrong)}/${rest}`, `${near}/${rest}`);
}
