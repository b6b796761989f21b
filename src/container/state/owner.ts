import type { AsyncResource } from 'node:async_hooks';
import type { ServiceNode } from '../../wiring/wiring.js';
import { Build } from './build.js';
import type { Inputs } from './inputs.js';

/** An instance that has a hook to run, or something to release. It belongs to one {@link Owner} at a time. */
export class Resource {
  readonly node: ServiceNode;
  state: 'built' | 'started' | 'stopped' | 'disposed' = 'built';
  /** Runs its `dispose` hooks, or else the instance's own `Symbol.asyncDispose` or `Symbol.dispose`. */
  dispose: (() => unknown) | undefined;
  /** It has no `dispose` hook, so there is nothing more to release once its `stop` hook has run. */
  isReleasedByStop = false;
  /** Runs Inversify's `onDeactivation` handlers. */
  deactivate: (() => unknown) | undefined;
  /** It was the first service to be given this instance. See `Claims`. */
  isClaimed = false;
  /** It has `onSuccess` or `onFailure`, and neither has run yet. */
  awaitsOutcome = false;
  /** For a service with an outcome hook: the scope that it was built in. */
  scope: Owner | undefined;
  /** Why its own build failed, for its `onFailure` hook. */
  failure: unknown;
  /** A step of its build that is still running, and that its release must not overtake. It never rejects. */
  pendingStep: Promise<void> | undefined;
  /** With a `tracer`: the async context that built it, so that its outcome hook joins the trace of its request. */
  builtIn: AsyncResource | undefined;
  /** For a partial with `cache`: the owner of the instances that it has built. */
  members: Owner | undefined;

  constructor(
    readonly instance: unknown,
    /** What the arguments of its hooks are made from. */
    readonly inputs: Inputs,
    /** It may use services that are built after it, through `$lazy` or the container. */
    readonly hasLazyDependencies: boolean,
  ) {
    this.node = inputs.node;
  }
}

/**
 * Holds resources, in the order in which they were finished, until the `Disposer` releases them. The container, a
 * scope, a cached partial and a service that is still being built are each an owner.
 */
export class Owner {
  resources: Resource[] | undefined;
  /** Its disposal has begun, so no build that it owns is retried. */
  isEnding = false;
  /** It takes no more resources. One that arrives now is released at once. */
  isClosed = false;
  #work: Set<Build | Promise<void>> | undefined;

  add(resource: Resource): void {
    (this.resources ??= []).push(resource);
  }

  /** Gives up its resources to the caller. */
  take(): Resource[] {
    const { resources = [] } = this;
    this.resources = undefined;
    return resources;
  }

  close(): void {
    this.isClosed = true;
  }

  /** Records a build or a clean-up that its disposal must wait for. A tracked promise must never reject. */
  track(work: Build | Promise<void>): void {
    const all = (this.#work ??= new Set());
    all.add(work);
    const finished = (): void => void all.delete(work);
    if (work instanceof Build) work.onSettled(finished);
    else void work.then(finished);
  }

  get isBusy(): boolean {
    return this.#work !== undefined && this.#work.size > 0;
  }

  get builds(): Build[] {
    return [...(this.#work ?? [])].filter((work) => work instanceof Build);
  }

  /** Waits for the tracked work, including any that is added meanwhile. */
  async idle(): Promise<void> {
    for (const work of this.#work ?? []) await (work instanceof Build ? work.settled() : work);
  }

  cancelRetries(): void {
    this.isEnding = true;
    if (this.isBusy) for (const build of this.builds) build.wake();
  }
}
