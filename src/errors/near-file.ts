import { basename } from 'node:path';
import { COMPILE_HINT, IS_BUNDLED } from '../data/bundled.js';
import type { Advice } from './advice.js';
import { nearPathHint } from './near-path.js';

/** A hint for a config or a module that is not there. */
export function nearFileHint(file: string, otherwise: string): Advice {
  if (IS_BUNDLED && /^services\b|\.ya?ml$/.test(basename(file))) return COMPILE_HINT;
  return nearPathHint(file, otherwise);
}
