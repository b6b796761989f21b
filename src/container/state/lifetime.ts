import type { Hook } from '../../plan/plan.js';
import type { Linked, ServiceNode } from '../../wiring/wiring.js';
import type { Result } from './box.js';
import { Build } from './build.js';
import type { Inputs } from './inputs.js';
import { Outcome } from './outcome.js';

/** An instance that has a hook to run, or something to release. */
export interface Resource {
  node: ServiceNode;
  instance?: unknown;
  /** What its hooks' arguments are made from. */
  inputs: Inputs;
  disposeHooks: readonly Hook<Linked>[];
  /** How to release it when it has no hooks and was not stopped. */
  release?: () => unknown;
  /** Inversify's `onDeactivation` handlers, which come before it is disposed. */
  deactivate?: () => unknown;
  /** It is the first taker of the instance. */
  isClaimed?: boolean;
  /** It may use services that are built after it, through `$lazy` or the container. */
  asksLater: boolean;
  /** It has `onSuccess` or `onFailure`, and has had the turn of neither. */
  awaitsOutcome?: boolean;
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

/** What lasts as long as the container, or as one scope. */
export class Lifetime extends Holder {
  isClosed = false;
  /** A scope has one once anything has a bearing on it. */
  outcome: Outcome | undefined;
  #closeListeners: (() => void)[] | undefined;

  /** A scope has one slot for each request service. The container has none. */
  constructor(readonly slots: Result[] | undefined) {
    super();
  }

  ensureOutcome(): Outcome {
    return (this.outcome ??= new Outcome());
  }

  /** Notes the outcome hooks of a service that is about to be built. */
  expectHooksOf({ onSuccess, onFailure }: ServiceNode['definition']): void {
    if (onSuccess ?? onFailure) this.ensureOutcome().hasHooks = true;
    if (onSuccess) this.ensureOutcome().awaitsSuccess = true;
  }

  onClose(listener: () => void): void {
    (this.#closeListeners ??= []).push(listener);
  }

  /** From here on, nothing can be had from it. */
  close(): void {
    this.isClosed = true;
    if (this.#closeListeners) for (const listener of this.#closeListeners.splice(0)) listener();
  }
}
