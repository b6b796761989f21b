import type { ServerResponse } from 'node:http';
import type { Method } from '../../data/method.js';

const END = Symbol('end');
const LISTENERS = Symbol('end listeners');

interface Watched {
  [END]: unknown;
  [LISTENERS]?: (() => void)[];
}

// All responses share these two functions, so that V8 can give them all one shape.
const END_PROPERTY = {
  configurable: true,
  enumerable: true,
  get(this: Watched): unknown {
    return this[END];
  },
  set(this: Watched, wrapper: Method): void {
    this[END] = (...args: unknown[]): unknown => {
      for (const listener of this[LISTENERS] ?? []) listener();
      return wrapper.apply(this, args);
    };
  },
};

/**
 * Middleware such as `compression` and `express-session` replaces `res.end`, and turns one call of it into writes and
 * a later end. This calls `listener` when the app calls such a replacement, before any of those writes.
 */
export function watchWrappedEnd(response: ServerResponse, listener: () => void): void {
  const watched = response as unknown as Watched & { end: Method };
  watched[END] = watched.end;
  (watched[LISTENERS] ??= []).push(listener);
  Object.defineProperty(response, 'end', END_PROPERTY);
}
