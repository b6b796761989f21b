import { AsyncLocalStorage } from 'node:async_hooks';
import { shortestPath } from '../../data/graph.js';
import type { ServiceNode } from '../../wiring/wiring.js';
import type { Build } from './build.js';
import { CurrentScope } from './current-scope.js';
import { Failure } from './failure.js';
import { Lifetime } from './lifetime.js';
import { Resolution } from './resolution.js';

/** A scope that code has entered. */
interface EnteredScope {
  scope: Lifetime;
  enteredBy: Resolution | undefined;
  /** Set while an outcome hook runs. `reason` is the cause of the failure. */
  outcomeHook?: { reason: unknown };
}

/** Knows on whose behalf code is running: which scope is current, and which service is being built. */
export class Context {
  /** The container's own lifetime, which owns the singletons. */
  readonly root = new Lifetime(undefined);
  /** The resolution whose synchronous code is running now. */
  current: Resolution | undefined;
  readonly #scopes = new CurrentScope<EnteredScope>();
  readonly #afterAwaits = new AsyncLocalStorage<Resolution | undefined>();
  #followed = 0;

  /** The resolution that the running code belongs to, even after an `await` if its build is followed. */
  caller(): Resolution | undefined {
    const caller = this.current ?? (this.#followed > 0 ? this.#afterAwaits.getStore() : undefined);
    return caller?.isRunning ? caller : undefined;
  }

  /** The current scope, or else the root. A build for a scope is in that scope, unless it enters another. */
  lifetime(): Lifetime {
    const entered = this.#scopes.get();
    for (let caller = this.caller(); caller && caller !== entered?.enteredBy; caller = caller.outer) {
      if (caller.lifetime !== this.root) return caller.lifetime;
      // A transient from the root is in the scope of whoever asked for it.
      if (caller.node.definition.scope !== 'transient') break;
    }
    return entered?.scope ?? this.root;
  }

  inScope<T>(scope: Lifetime, run: () => T): T {
    return this.#scopes.run({ scope, enteredBy: this.caller() }, run);
  }

  /** Runs an outcome hook with its scope current, even if that scope has closed. */
  inOutcomeHook<T>(scope: Lifetime, reason: unknown, run: () => T): T {
    return this.#scopes.run({ scope, enteredBy: this.caller(), outcomeHook: { reason } }, run);
  }

  /** Set if the running code is part of an outcome hook of `scope`. */
  outcomeHookOf(scope: Lifetime): EnteredScope['outcomeHook'] {
    const entered = this.#scopes.get();
    return entered?.scope === scope ? entered.outcomeHook : undefined;
  }

  /** Keeps the timers and sockets that a singleton opens from carrying the request that first needed it. */
  outsideScope<T>(run: () => T): T {
    return this.#scopes.get() ? this.#scopes.run(undefined, run) : run();
  }

  enter<T>(resolution: Resolution, step: () => T): T {
    const outer = this.current;
    this.current = resolution;
    try {
      return step();
    } finally {
      this.current = outer;
    }
  }

  /** Lets {@link caller} work after the awaits in `build`. On Node 20 that slows every promise, so it stops when the build ends. */
  follow(build: Build, resolution: Resolution, start: () => void): void {
    this.#followed++;
    build.onSettled(() => --this.#followed === 0 && this.#afterAwaits.disable());
    this.#afterAwaits.run(resolution, start);
  }

  /** Keeps what `run` does after an `await` from counting as part of the running resolution. */
  detached<T>(run: () => T): T {
    return this.#followed > 0 ? this.#afterAwaits.run(undefined, run) : run();
  }

  /** Begins a resolution of `node`, unless one that waits for it is already resolving that same service. */
  open(node: ServiceNode, lifetime: Lifetime): Resolution {
    const caller = this.caller();
    for (let outer = caller; outer; outer = outer.outer) {
      if (outer.node === node && outer.lifetime === lifetime) throw loopFailure(node);
    }
    return new Resolution(node, lifetime, caller);
  }

  /** Notes that the running code waits for `build`, unless `build` is waiting for that code. */
  willWaitFor(build: Build): void {
    const caller = this.caller();
    if (!caller || build.state !== 'pending') return;
    const waiting = new Set<object>();
    for (let outer: Resolution | undefined = caller; outer; outer = outer.outer) waiting.add(outer);
    const loop = shortestPath(build, ({ resolution }) => waiting.has(resolution), awaitedBy);
    const last = loop?.at(-1);
    if (last) throw loopFailure(last.node);
    (caller.awaits ??= []).push(build);
  }

  /** Waits for `build` on behalf of the running code. It gives the build, since a promise might adopt its value. */
  async waitFor(build: Build): Promise<Build> {
    this.willWaitFor(build);
    await build.settled();
    if (build.failure) throw build.failure;
    return build;
  }

  close(): void {
    this.#scopes.close();
  }
}

function awaitedBy({ waitsOn, resolution }: Build): Build[] {
  return [...waitsOn, ...(resolution.awaits ?? [])].filter(({ state }) => state === 'pending');
}

function loopFailure(node: ServiceNode): Failure {
  const problem =
    'is needed while it is being built, which is a cycle. Call $lazy or the container later, not during construction.';
  return new Failure('build-failed', node, problem);
}
