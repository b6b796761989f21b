import { TimeoutError } from '../state/failure.js';

/** Settles as `promise` does, or rejects with a `TimeoutError` after `ms`. Leaves no timer behind. */
export function within<T>(ms: number, promise: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new TimeoutError(ms)), ms);
    promise.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}
