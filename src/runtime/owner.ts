import type { Hook } from '../plan/plan.js';
import type { Linked, ServiceNode } from '../wiring/wiring.js';
import { Build } from './build.js';
import type { Inputs } from './materialize.js';

/** An instance that has something to stop or release. */
export interface Resource {
  node: ServiceNode;
  instance?: unknown;
  /** What its hooks' arguments are made from. */
  inputs: Inputs;
  disposeHooks: readonly Hook<Linked>[];
  /** How to release it when it has no hooks and was not stopped. */
  release?: () => unknown;
  /** It is the first taker of the instance. */
  isClaimed?: boolean;
  /** It may use services that are built after it, through `$lazy` or the container. */
  reachesBack: boolean;
  /** For a partial with `cache`, what it has built. */
  members?: Holder;
  state: 'built' | 'started' | 'stopped' | 'disposed';
}

/** Resources in the order they were finished, and the builds and clean-ups that are still under way. */
export class Holder {
  resources: Resource[] | undefined;
  /** Nothing here should be retried any more. */
  isEnding = false;
  #work: Set<Build | Promise<void>> | undefined;

  add(resource: Resource): void {
    (this.resources ??= []).push(resource);
  }

  take(): Resource[] {
    const { resources = [] } = this;
    this.resources = undefined;
    return resources;
  }

  /** A tracked promise must never reject. */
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

  /** Waits for the work under way, and for any that it begins. */
  async idle(): Promise<void> {
    for (const work of this.#work ?? []) await (work instanceof Build ? work.settled() : work);
  }

  cancelRetries(): void {
    this.isEnding = true;
    if (this.isBusy) for (const build of this.builds) build.wake();
  }
}

/** A build that may hold the data of `scope`, so no other scope may collect it. */
export interface Parked {
  build: Build;
  scope: Lifetime;
}

/** What lasts as long as the container, or as one scope. */
export class Lifetime extends Holder {
  isClosed = false;
  onClose: (() => void) | undefined;
  /** Async transients that a `get` began, kept for the next `getAsync`. */
  parked: Map<ServiceNode, Parked> | undefined;

  /** A scope has one slot for each request service. The container has none. */
  constructor(readonly slots: unknown[] | undefined) {
    super();
  }

  /** From here on, nothing can be had from it. */
  close(): void {
    this.isClosed = true;
    this.onClose?.();
  }
}

/**
 * One resolution of a singleton, a request service, or a transient that someone asked for.
 * It holds the transients that were built for it, until it succeeds and they pass to its lifetime.
 */
export class Owner extends Holder {
  isOpen = true;
  /** The builds that its own code asked for while it was being built. */
  awaits: Build[] | undefined;

  /** `outer` is the resolution that is waiting for this one. */
  constructor(
    readonly node: ServiceNode,
    readonly lifetime: Lifetime,
    public outer: Owner | undefined,
  ) {
    super();
  }

  override track(work: Build | Promise<void>): void {
    super.track(work);
    this.lifetime.track(work);
  }

  close(): void {
    this.isOpen = false;
    this.outer = undefined;
    this.awaits = undefined;
  }

  /** Hands its resources to its lifetime. */
  commit(): void {
    this.close();
    if (this.resources) for (const resource of this.take()) this.lifetime.add(resource);
  }
}
