import type { ResolutionParams } from './plugin-access.js';

type Cache = NonNullable<ResolutionParams['requestScopeCache']>;

/**
 * Makes one `get` one request of Inversify's, however often it crosses between the config and the bindings, so that
 * a binding with `inRequestScope()` has one instance in it. Both sides ask for all that they need before they wait,
 * so the call stack tells which request is meant.
 */
export class Requests {
  /** That of the config's innermost `get`. */
  #ours: Cache | undefined;
  /** Inversify's innermost `get`. */
  #theirs: ResolutionParams | undefined;
  /** For the `get` that a binding is about to make of the config. */
  #handedOver: Cache | undefined;

  /** Runs a `get` of the config's. */
  inOurs<T>(run: () => T): T {
    const outer = this.#ours;
    this.#ours = this.#handedOver ?? new Map();
    this.#handedOver = undefined;
    try {
      return run();
    } finally {
      this.#ours = outer;
    }
  }

  /** Runs a `get` of Inversify's. With `isForOurs`, it is a part of the config's. */
  inTheirs<T>(params: ResolutionParams, isForOurs: boolean, run: (params: ResolutionParams) => T): T {
    const outer = this.#theirs;
    if (isForOurs) params.requestScopeCache = this.#ours;
    this.#theirs = params;
    try {
      return run(params);
    } finally {
      this.#theirs = outer;
    }
  }

  /** Makes the config's `get` in `run` a part of Inversify's. */
  handOver<T>(run: () => T): T {
    this.#handedOver = this.#theirs && (this.#theirs.requestScopeCache ??= new Map());
    try {
      return run();
    } finally {
      this.#handedOver = undefined;
    }
  }
}
