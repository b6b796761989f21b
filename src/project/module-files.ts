import { type Dirent, readdirSync } from 'node:fs';
import { join } from 'node:path';

/** The extension of a module or a declaration file. Its group is the `m` or `c` that fixes the module's format. */
export const MODULE_SUFFIX = /(?:\.d(?=\.[cm]?ts$))?\.([cm]?)[jt]sx?$/;

/** The name of a source file's output, by which every `moduleResolution` lets code import it. */
export function asOutputName(path: string): string {
  return path.replace(/(?:\.d)?\.([cm]?)tsx?$/, '.$1js');
}

/** The entries of a folder. One that cannot be read has none. */
export function entriesIn(dir: string): Dirent[] {
  try {
    return readdirSync(dir, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** The code files below `dir`, less declarations, and less what lies in `skipped`. A folder's own files come first. */
export function* modulesBelow(dir: string, skipped: readonly string[] = []): Generator<string> {
  const entries = entriesIn(dir).filter(({ name }) => !name.startsWith('.') && name !== 'node_modules');
  for (const entry of entries) {
    const [suffix] = MODULE_SUFFIX.exec(entry.name) ?? [];
    if (!entry.isDirectory() && suffix?.startsWith('.d.') === false) yield join(dir, entry.name);
  }
  for (const entry of entries) {
    const folder = join(dir, entry.name);
    if (entry.isDirectory() && !skipped.includes(folder)) yield* modulesBelow(folder, skipped);
  }
}

/** Whether `accepts` takes one of the files. It stops at the first, so that a large folder is not walked in full. */
export function someFile(files: Iterable<string>, accepts: (file: string) => boolean = () => true): boolean {
  for (const file of files) if (accepts(file)) return true;
  return false;
}
