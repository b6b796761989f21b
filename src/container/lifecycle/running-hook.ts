import { AsyncLocalStorage } from 'node:async_hooks';
import { ignore } from '../../data/promises.js';
import type { Resource } from '../state/owner.js';

/**
 * A `start` hook that has been called. A shutdown waits for it, so that its service can be stopped with the others.
 * But the hook may itself await `dispose()`, and then the shutdown must go ahead.
 */
export class RunningStartHook {
  /** Resolves when the hook has ended, or has begun to wait for `dispose()`. It never rejects. */
  readonly unblocked: Promise<void>;
  /** The service counts as started though its hook has not ended, because the hook waits for `dispose()`. */
  awaitsDispose = false;
  /** It has failed, or the container has stopped waiting for it. So it has missed the round of `stop` hooks. */
  isLate = false;
  #unblock: () => void = ignore;
  /** Tells the hook's own calls from other callers', even after an `await`. */
  readonly #inHook = new AsyncLocalStorage<true>();

  constructor(readonly resource: Resource) {
    this.unblocked = new Promise((resolve) => (this.#unblock = resolve));
  }

  async run(hook: () => Promise<void>): Promise<void> {
    try {
      await this.#inHook.run(true, hook);
    } finally {
      // On Node 20 a storage that is in use slows every promise.
      this.#inHook.disable();
      this.#unblock();
    }
  }

  /** Gives the promise that a caller of `dispose()` gets. If that caller is the hook, it notices when the hook waits for it. */
  watch(disposal: Promise<void>): Promise<void> {
    if (!this.#inHook.getStore()) return disposal;
    const onAwaited = (): void => {
      if (!this.#inHook.getStore() || this.isLate) return;
      this.awaitsDispose = true;
      this.resource.state = 'started';
      this.#unblock();
    };
    // `await` skips the `then` of a plain promise, and calls that of a subclass.
    class Watched extends Promise<void> {
      override then<A, B>(...handlers: Parameters<Promise<void>['then']>): Promise<A | B> {
        onAwaited();
        return super.then(...handlers) as Promise<A | B>;
      }
    }
    return new Watched((resolve) => resolve(disposal));
  }
}
