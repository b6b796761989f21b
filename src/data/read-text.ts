import { isUtf8 } from 'node:buffer';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { LIMITS } from './limits.js';

/** Why a file gave no text. `message` finishes a sentence that starts with the file's name. */
export interface TextProblem {
  code: 'file-not-found' | 'limit' | 'encoding';
  message: string;
  hint: string;
  line?: number;
}

const CHUNK = 4096;
const SAVE_AS_UTF8 = 'Save the file as UTF-8.';

/** Reads UTF-8, or UTF-16 with a byte order mark. Anything else is a problem, and never garbled text. */
export function readText(path: string): string | TextProblem {
  let bytes: Buffer;
  try {
    bytes = readAtMost(path, LIMITS.fileBytes + 1);
  } catch (error) {
    return unreadable((error as NodeJS.ErrnoException).code);
  }
  if (bytes.length > LIMITS.fileBytes) {
    return { code: 'limit', message: 'is larger than 4 MB', hint: 'Split it into smaller files.' };
  }
  return decode(bytes);
}

// Pipes and devices report no size, so the bound is on what is read.
function readAtMost(path: string, most: number): Buffer {
  const descriptor = openSync(path, 'r');
  try {
    const { size } = fstatSync(descriptor);
    const chunks: Buffer[] = [];
    let length = 0;
    do {
      const chunk = Buffer.allocUnsafe(Math.min(size || CHUNK, most));
      const count = readSync(descriptor, chunk);
      if (count === 0) break;
      chunks.push(chunk.subarray(0, count));
      length += count;
    } while (length < most && length !== size);
    return Buffer.concat(chunks);
  } finally {
    closeSync(descriptor);
  }
}

function unreadable(reason: string | undefined): TextProblem {
  const code = 'file-not-found';
  if (reason === 'ENOENT' || reason === 'ENOTDIR') {
    return { code, message: 'does not exist', hint: 'Check the path, or create the file.' };
  }
  if (reason === 'EISDIR') return { code, message: 'is a folder', hint: 'Name a file in it.' };
  return { code, message: `cannot be read (${String(reason)})`, hint: 'Check its path and permissions.' };
}

function decode(bytes: Buffer): string | TextProblem {
  const mark = bytes.toString('hex', 0, 2);
  const encoding = mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8';
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const line = encoding === 'utf-8' ? firstInvalidLine(bytes) : 1;
    return { code: 'encoding', message: `is not valid ${encoding.toUpperCase()}`, hint: SAVE_AS_UTF8, line };
  }
  const zero = text.indexOf('\0');
  if (zero === -1) return text;
  const message = 'holds NUL bytes: it is binary, UTF-32, or UTF-16 with no byte order mark';
  return { code: 'encoding', message, hint: SAVE_AS_UTF8, line: text.slice(0, zero).split('\n').length };
}

function firstInvalidLine(bytes: Buffer): number {
  const lines = bytes.toString('latin1').split(/\r\n?|\n/);
  return lines.findIndex((line) => !isUtf8(Buffer.from(line, 'latin1'))) + 1;
}
