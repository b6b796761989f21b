import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** An absolute path, from a path that starts at `dir`, a file URL, or the text of one. */
export function toPath(location: string | URL, dir = '.'): string {
  return resolve(
    dir,
    location instanceof URL || location.startsWith('file:') ? fileURLToPath(location) : location,
  );
}
