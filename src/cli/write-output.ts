import { chmodSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { realPath } from '../data/file-paths.js';
import { displayPath } from '../errors/diagnostic.js';
import { describeThrown, WirefileError } from '../errors/wirefile-error.js';

/** Writes a file whole or not at all, and makes its folder. A symbolic link is written through. */
export function writeOutput(file: string, text: string): void {
  const path = resolve(file);
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    // A device or a pipe, such as /dev/stdout, must not be replaced. A folder fails here.
    if (existing && !existing.isFile()) writeFileSync(path, text);
    else replace(realPath(path), text, existing?.mode);
  } catch (cause) {
    throw cannotWrite(path, cause);
  }
}

/** The text of a file that a command wrote earlier, if it is there. Git may have changed its line ends. */
export function readOutput(file: string): string | undefined {
  try {
    return statSync(file).isFile() ? readFileSync(file, 'utf8').replaceAll('\r\n', '\n') : undefined;
  } catch {
    return undefined;
  }
}

/** A slip such as `-o src/main.ts` must not cost anyone their source. */
export function checkReplaceable(file: string, command: string, header: string): void {
  let text: string;
  try {
    text = statSync(file, { throwIfNoEntry: false })?.isFile() ? readFileSync(file, 'utf8') : '';
  } catch (cause) {
    throw cannotWrite(file, cause);
  }
  if (text.trim() === '' || text.includes(header)) return;
  const message = `${displayPath(file)} exists, and "wirefile ${command}" did not write it.`;
  throw new WirefileError('bad-value', `${message} Delete it, or choose another name.`, { file });
}

export function cannotWrite(file: string, cause: unknown): WirefileError {
  const { code = describeThrown(cause) } = cause as NodeJS.ErrnoException;
  const problem =
    code === 'EISDIR'
      ? 'is a folder. Name a file in it.'
      : `cannot be written (${code}). Check its path and permissions.`;
  return new WirefileError('bad-value', `${displayPath(file)} ${problem}`, { file, cause });
}

function replace(path: string, text: string, mode: number | undefined): void {
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}.tmp`;
  try {
    writeFileSync(draft, text);
    if (mode !== undefined) chmodSync(draft, mode);
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}
