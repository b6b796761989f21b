import { toPath } from '../../data/to-path.js';
import { checkArgument, LOCATION } from '../../targets/option-rules.js';

const ORIGINAL_CWD = process.cwd();

/** The working directory as it was when `wirefile/instantiate` was first imported. */
export function getOriginalCwd(): string {
  return ORIGINAL_CWD;
}

/** An absolute path, from one that starts at {@link getOriginalCwd}. */
export function toAbsolutePath(path: string | URL): string {
  checkArgument('path', path, LOCATION);
  return toPath(path, ORIGINAL_CWD);
}
