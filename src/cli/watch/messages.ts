import { statSync } from 'node:fs';

/** Set for the process that runs the app, so that it does not become a second supervisor. */
export const WATCHED = 'WIREFILE_WATCHED';

/** What that process tells its supervisor. It is sent `start` in answer to `checked`, and stops when it is cut off. */
export type WatchMessage =
  | { wirefile: 'uses'; file: string; stamp: string }
  | { wirefile: 'checked'; fingerprint: string; stopMs: number }
  | { wirefile: 'start' };

/** The channel is the app's `process.send` too, so other messages may come. */
export function isWatchMessage(message: unknown): message is WatchMessage {
  return typeof message === 'object' && message !== null && 'wirefile' in message;
}

/** Text that differs once a file has been written, replaced, made or removed. */
export function stampOf(file: string): string {
  try {
    const { ino, size, mtimeMs } = statSync(file);
    return `${ino} ${size} ${mtimeMs}`;
  } catch {
    return 'missing';
  }
}
