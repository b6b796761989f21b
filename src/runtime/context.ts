import { AsyncLocalStorage } from 'node:async_hooks';
import { shortestPath } from '../data/graph.js';
import type { ServiceNode } from '../wiring/wiring.js';
import type { Build } from './build.js';
import { Failure } from './failure.js';
import { type Lifetime, Owner } from './owner.js';

/** Knows on whose behalf code is running: which scope is current, and which service is being built. */
export class Context {
  /** The resolution whose synchronous code is running now. */
  owner: Owner | undefined;
  readonly #scopes = new AsyncLocalStorage<{ scope: Lifetime; enteredBy: Owner | undefined } | undefined>();
  readonly #owners = new AsyncLocalStorage<Owner>();
  #followed = 0;

  constructor(readonly root: Lifetime) {}

  /** The resolution that the running code belongs to, even after an `await` if its build is followed. */
  caller(): Owner | undefined {
    const owner = this.owner ?? (this.#followed > 0 ? this.#owners.getStore() : undefined);
    return owner?.isOpen ? owner : undefined;
  }

  /** The current scope, or else the root. A build for a scope is in that scope, unless it enters another. */
  lifetime(): Lifetime {
    const entered = this.#scopes.getStore();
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

  /** Keeps the timers and sockets that a singleton opens from carrying the request that first needed it. */
  outsideScope<T>(run: () => T): T {
    return this.#scopes.getStore() ? this.#scopes.run(undefined, run) : run();
  }

  enter<T>(owner: Owner, step: () => T): T {
    const outer = this.owner;
    this.owner = owner;
    try {
      return step();
    } finally {
      this.owner = outer;
    }
  }

  /** Makes `caller` see through the awaits of `build`. On Node 20 that slows every promise, so it ends with it. */
  follow(build: Build, start: () => void): void {
    this.#followed++;
    build.onSettled(() => --this.#followed === 0 && this.#owners.disable());
    this.#owners.run(build.owner, start);
  }

  /** Begins a resolution of `node`, unless one that waits for it is already resolving that same service. */
  open(node: ServiceNode, lifetime: Lifetime): Owner {
    const caller = this.caller();
    for (let outer = caller; outer; outer = outer.outer) {
      if (outer.node === node && outer.lifetime === lifetime) throw loopFailure(node);
    }
    return new Owner(node, lifetime, caller);
  }

  /** Notes that the running code waits for `build`, unless `build` is waiting for that code. */
  willWaitFor(build: Build): void {
    const caller = this.caller();
    if (!caller || build.state !== 'pending') return;
    const waiting = new Set<Owner>();
    for (let outer: Owner | undefined = caller; outer; outer = outer.outer) waiting.add(outer);
    const loop = shortestPath(build, ({ owner }) => waiting.has(owner), awaitedBy);
    const last = loop?.at(-1);
    if (last) throw loopFailure(last.node);
    (caller.awaits ??= []).push(build);
  }

  close(): void {
    this.#scopes.disable();
  }
}

function awaitedBy({ waitsOn, owner }: Build): Build[] {
  return [...waitsOn, ...(owner.awaits ?? [])].filter(({ state }) => state === 'pending');
}

function loopFailure(node: ServiceNode): Failure {
  const problem =
    'is needed while it is being built, which is a cycle. Call $lazy or the container later, not during construction.';
  return new Failure('build-failed', node, problem);
}
