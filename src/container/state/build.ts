import { AsyncResource } from 'node:async_hooks';
import type { ServiceNode } from '../../wiring/wiring.js';
import { Box, type Result } from './box.js';
import type { Failure } from './failure.js';

/**
 * The steps of a build. They run synchronously until they yield, so one piece of code serves `get` and
 * `getAsync`. Yielding builds waits for all of them, and fails with the first that fails.
 */
export type Steps<T> = Generator<Promise<unknown> | readonly Build[], T, unknown>;

/** Wraps each stretch of synchronous code in a build. What it throws must be a `Failure`. */
type Around = <T>(step: () => T) => T;

/** One run of one service, which others can wait for, and which disposal can cut short. */
export class Build extends Box {
  failure: Failure | undefined;
  /** The builds that this one is waiting for now. */
  waitsOn: readonly Build[] = [];
  /** It has had to wait, so no caller of `get` can have its outcome. */
  hasWaited = false;
  #listeners: (() => void)[] = [];
  #interrupt: ((reason: unknown) => void) | undefined;
  #abandoned: Failure | undefined;
  #wake: (() => void) | undefined;

  constructor(
    readonly node: ServiceNode,
    /** The resolution that it is part of, as far as the search for loops needs to know it. */
    readonly resolution: { awaits: readonly Build[] | undefined },
    private readonly around: Around,
  ) {
    super(undefined);
    this.state = 'pending';
  }

  /** The build that is really async: the end of the chain of those that wait for each other. */
  get innermost(): Build {
    return this.waitsOn.find(({ state }) => state === 'pending')?.innermost ?? this;
  }

  run(steps: Steps<unknown>): void {
    this.#advance(steps, () => steps.next());
  }

  /** Calls `listener` as soon as the outcome is known, which may be now. */
  onSettled(listener: () => void): void {
    if (this.state === 'pending') this.#listeners.push(listener);
    else listener();
  }

  onFailed(listener: () => void): void {
    this.onSettled(() => this.failure && listener());
  }

  /** Never rejects, and never holds the value, which a promise could mistake for another promise. */
  settled(): Promise<void> {
    return new Promise((resolve) => this.onSettled(resolve));
  }

  /** Waits for something that may never end. {@link interrupt} and {@link abandon} throw from here. */
  *wait(promise: Promise<unknown>): Steps<unknown> {
    try {
      const value = yield new Promise((resolve, reject) => {
        this.#interrupt = reject;
        promise.then(resolve, reject);
        if (this.#abandoned) reject(this.#abandoned);
      });
      // It was abandoned in the moment between the end of the promise and this line.
      if (this.#abandoned) throw this.#abandoned;
      return value;
    } finally {
      this.#interrupt = undefined;
    }
  }

  /** Waits `ms`, or until {@link wake}. */
  *sleep(ms: number): Steps<void> {
    let timer: NodeJS.Timeout | undefined;
    try {
      yield* this.wait(
        new Promise<void>((resolve) => {
          this.#wake = resolve;
          timer = setTimeout(resolve, ms);
        }),
      );
    } finally {
      clearTimeout(timer);
    }
  }

  wake(): void {
    this.#wake?.();
  }

  /** Ends the current wait with `reason`. */
  interrupt(reason: unknown): void {
    this.#interrupt?.(reason);
  }

  /** Ends this wait and every later one. */
  abandon(reason: Failure): void {
    this.#abandoned ??= reason;
    this.interrupt(reason);
  }

  #advance(steps: Steps<unknown>, step: () => ReturnType<Steps<unknown>['next']>): void {
    let result: ReturnType<typeof step>;
    try {
      result = this.around(step);
    } catch (thrown) {
      this.failure = thrown as Failure;
      this.#settle('failed');
      return;
    }
    if (result.done) {
      this.value = result.value;
      this.#settle('ready');
      return;
    }
    this.hasWaited = true;
    const resume = (value: unknown): void => this.#advance(steps, () => steps.next(value));
    const fail = (reason: unknown): void => this.#advance(steps, () => steps.throw(reason));
    if (result.value instanceof Promise) result.value.then(resume, fail);
    else this.#waitFor(result.value, resume, fail);
  }

  // This resumes in the same tick as the last build ends, so that `get` works for whatever only waited on it.
  #waitFor(
    builds: readonly Build[],
    resume: (value: unknown) => void,
    fail: (reason: unknown) => void,
  ): void {
    const context = new AsyncResource('wirefile.build');
    let remaining = builds.length;
    const finish = (failure: unknown): void => {
      if (this.waitsOn !== builds) return;
      this.waitsOn = [];
      this.#interrupt = undefined;
      context.runInAsyncScope(failure ? fail : resume, undefined, failure);
    };
    this.waitsOn = builds;
    this.#interrupt = finish;
    if (this.#abandoned) finish(this.#abandoned);
    for (const build of builds) {
      build.onSettled(() => {
        if (build.failure ?? --remaining === 0) finish(build.failure);
      });
    }
  }

  #settle(state: 'ready' | 'failed'): void {
    this.state = state;
    for (const listener of this.#listeners.splice(0)) listener();
  }
}

export function isUnfinished(result: Result): result is Build {
  return result instanceof Box && result.state !== 'ready';
}
