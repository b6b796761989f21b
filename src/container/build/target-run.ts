import { AsyncResource } from 'node:async_hooks';
import { ignore, isPromise } from '../../data/promises.js';
import { describeThrown } from '../../errors/wirefile-error.js';
import type { Handlers } from '../../inversify/published-services.js';
import { callTarget, inferKind } from '../../targets/call-target.js';
import type { Policy } from '../../plan/plan.js';
import { misuseOf } from '../../wiring/checks/usable-target.js';
import { fallbackOf, type LazyDependency, type ServiceNode } from '../../wiring/wiring.js';
import { runHook } from '../hooks/run-hook.js';
import type { Build, Steps } from '../state/build.js';
import { Failure, TimeoutError } from '../state/failure.js';
import { findMember, type Inputs, materialize, materializeArguments } from '../state/inputs.js';
import type { Lifetime } from '../state/lifetime.js';
import { Resource } from '../state/owner.js';
import type { Resolution } from '../state/resolution.js';
import type { ImportedTarget, Service } from '../state/service.js';
import { covers, retryDelay } from './policy.js';
import { resourceOf } from './resources.js';
import type { Shared } from './shared.js';

/** How a built service asks for another. Each of these begins again at the top, as a `get` does. */
export interface LazyDependencies {
  /** The function, promise or proxy that a `$lazy` is, for a service that lives in `lifetime`. */
  lazyOf(leaf: LazyDependency, lifetime: Lifetime): unknown;
  /** The steps that give the instance of `node` in place of what `build` failed to make. */
  fallBack(node: ServiceNode, build: Build): Steps<unknown>;
}

/** What a target returned, and when it was called. */
export interface Called {
  instance: unknown;
  since: number;
}

/** One instance in the making. A partial has one for each call. */
export interface Job {
  build: Build;
  resolution: Resolution;
  /** Gives the arguments of an attempt, when they are not simply the service's `args`. */
  makeArguments?: () => unknown[];
  /** Set if the builder has called the target already. */
  called?: Called;
  /** What the current attempt has made, if that needs to be released. */
  resource?: Resource;
  /** The policy's time-out, from an attempt's first wait to its end. */
  timer?: NodeJS.Timeout;
}

/** Runs a target under its policy: construction, `properties` and `calls`, as often as it takes. */
export class TargetRun {
  constructor(
    private readonly shared: Shared,
    private readonly service: Service,
    private readonly inputs: Inputs,
    private readonly lazies: LazyDependencies,
  ) {}

  *steps(job: Job): Steps<unknown> {
    const { events, failures } = this.shared;
    const { node } = this.service;
    const { policy } = node.definition;
    const since = job.called?.since ?? events.now();
    for (let attempt = 1; ; attempt++) {
      try {
        const instance = yield* this.#attempt(job);
        if (job.resource) job.resolution.add(job.resource);
        if (node.definition.implementation.kind !== 'alias') events.emit('built', node.id, since);
        return instance;
      } catch (thrown) {
        const isCovered = policy && !failures.isPassedOn(thrown) && covers(policy, thrown);
        const delay = isCovered ? retryDelay(policy, attempt) : undefined;
        const cleanUp = this.#undoAttempt(job, thrown);
        // A synchronous `get` must throw now, so its clean-up finishes in the background.
        if (cleanUp && (job.build.hasWaited || delay !== undefined)) yield cleanUp;
        else if (cleanUp) job.resolution.track(cleanUp);
        if (!isCovered) throw thrown;
        if (delay === undefined) return yield* this.#giveUp(job, policy, thrown, since);
        yield* this.#pause(job, delay, thrown);
      }
    }
  }

  /** Releases what a failed attempt had made. */
  #undoAttempt(job: Job, thrown: unknown): Promise<void> | undefined {
    const { disposer } = this.shared;
    const { resource } = job;
    if (!resource) return undefined;
    job.resource = undefined;
    resource.failure = this.#reasonFor(thrown);
    // The target may give the same object to the next attempt.
    disposer.claims.drop(resource);
    return disposer.release([resource], undefined);
  }

  *#attempt(job: Job): Steps<unknown> {
    const { implementation, properties = {}, calls = [] } = this.service.node.definition;
    try {
      let instance = job.called ? job.called.instance : this.#construct(job);
      const isWritten = implementation.kind === 'value' || implementation.kind === 'alias';
      if (!isWritten && isPromise(instance)) instance = yield* this.#awaitInstance(job, instance);
      job.resource = this.#resourceOf(job, instance);
      // A decorator may name a property by a symbol.
      for (const name of Reflect.ownKeys(properties) as string[]) {
        (instance as Record<string, unknown>)[name] = materialize(properties[name], this.inputs);
      }
      for (const hook of calls) {
        const pending = runHook(hook, instance, this.inputs);
        if (!pending) continue;
        // An event may never come, and disposing the instance is what ends the wait for it.
        const wait =
          hook.until === undefined ? this.#awaitStep(job, pending.then(ignore)) : this.#wait(job, pending);
        yield* 'timeout' in hook ? limited(wait, job.build, hook.timeout) : wait;
      }
      return this.service.handlers ? yield* this.#activate(job, this.service.handlers, instance) : instance;
    } finally {
      clearTimeout(job.timer);
      job.timer = undefined;
    }
  }

  /** Inversify's handlers may put another object in the instance's place. Hooks stay with the instance. */
  *#activate(job: Job, { activate, deactivate }: Handlers, instance: unknown): Steps<unknown> {
    const activated = activate(instance);
    const { value } = (isPromise(activated) ? yield* this.#awaitStep(job, activated) : activated) as {
      value: unknown;
    };
    if (deactivate) {
      job.resource ??= new Resource(instance, this.inputs, this.service.hasLazyDependencies);
      job.resource.deactivate = () => deactivate(value);
    }
    return value;
  }

  #construct({ makeArguments }: Job): unknown {
    const { node } = this.service;
    const { implementation, args, kind } = node.definition;
    if (implementation.kind === 'value' || implementation.kind === 'alias') {
      return materialize(implementation.value, this.inputs);
    }
    let { target } = this.service;
    if (implementation.kind === 'method') {
      const owner = materialize(implementation.owner, this.inputs);
      const member = findMember(
        node,
        owner,
        implementation.member,
        implementation.text.replace(/^@|#.*/g, ''),
      );
      target = { ...member, kind: kind ?? inferKind(member) };
      checkUsable(node, target);
    }
    return (
      target && callTarget(target, target.kind, makeArguments?.() ?? materializeArguments(args, this.inputs))
    );
  }

  *#awaitInstance(job: Job, promise: Promise<unknown>): Steps<unknown> {
    try {
      return yield* this.#wait(job, promise);
    } catch (thrown) {
      // If the wait was cut short, the instance may still arrive, and then nobody else will release it.
      promise.then((late) => this.#disposeLate(job, late, thrown)).catch(ignore);
      throw thrown;
    }
  }

  #disposeLate(job: Job, instance: unknown, thrown: unknown): void {
    const resource = this.#resourceOf(job, instance);
    if (!resource) return;
    resource.failure = this.#reasonFor(thrown);
    this.shared.disposer.releaseInBackground([resource], job.resolution.lifetime);
  }

  /**
   * Waits for a step that works on the instance. The step goes on even if the wait is cut short, and a `begin` may
   * yet acquire a connection. So a service with an outcome hook is not released until the step has ended.
   */
  #awaitStep(job: Job, step: Promise<unknown>): Steps<unknown> {
    const { resource } = job;
    if (resource?.awaitsOutcome) {
      const ended = (): void => void (resource.pendingStep = undefined);
      resource.pendingStep = step.then(ended, ended);
    }
    return this.#wait(job, step);
  }

  /** What the application sees as the cause. A `Failure` is internal, so it becomes an error first. */
  #reasonFor(thrown: unknown): unknown {
    return thrown instanceof Failure ? this.shared.failures.toError(thrown) : thrown;
  }

  #wait(job: Job, promise: Promise<unknown>): Steps<unknown> {
    const timeout = this.service.node.definition.policy?.timeout;
    if (timeout !== undefined)
      job.timer ??= setTimeout(() => job.build.interrupt(new TimeoutError(timeout)), timeout);
    return job.build.wait(promise);
  }

  *#pause({ build, resolution }: Job, delay: number, error: unknown): Steps<void> {
    const { node } = this.service;
    const checkWanted = (): void => {
      if (!resolution.isEnding && !resolution.lifetime.isEnding) return;
      const problem = `was not tried again, because disposal has begun. Its last attempt said: ${describeThrown(error)}`;
      throw new Failure('disposed', node, problem, { cause: error });
    };
    checkWanted();
    this.shared.events.send({ type: 'retrying', id: node.id, ms: delay, error });
    checkWanted();
    if (delay > 0) yield* build.sleep(delay);
    checkWanted();
  }

  *#giveUp({ build }: Job, policy: Policy, error: unknown, since: number): Steps<unknown> {
    const { events } = this.shared;
    const { node } = this.service;
    const fallback = fallbackOf(node);
    if (fallback) {
      events.tolerate('fell-back', node.id, since, error, `failed, and fell back to "${fallback.id}"`);
      return yield* this.lazies.fallBack(fallback, build);
    }
    if (!policy.ignore) throw error;
    events.tolerate('ignored', node.id, since, error, 'failed, and is undefined');
    return undefined;
  }

  #resourceOf({ resolution }: Job, instance: unknown): Resource | undefined {
    const { disposer, tracing } = this.shared;
    const resource = resourceOf(this.service, instance, this.inputs, resolution.lifetime, disposer.claims);
    if (tracing && resource?.awaitsOutcome) resource.builtIn = new AsyncResource('wirefile.request');
    return resource;
  }
}

/** Interrupts `wait` when a hook's own `timeout` passes. */
function* limited(wait: Steps<unknown>, build: Build, ms: number | undefined): Steps<unknown> {
  const timer = ms === undefined ? undefined : setTimeout(() => build.interrupt(new TimeoutError(ms)), ms);
  try {
    return yield* wait;
  } finally {
    clearTimeout(timer);
  }
}

/** Throws if the config asks of a target what it cannot do. That is a mistake, which no policy hides. */
export function checkUsable(node: ServiceNode, { value, kind }: ImportedTarget): void {
  const misuse = misuseOf(node, value, kind);
  if (misuse) throw new Failure('build-failed', node, `${misuse.problem}. ${misuse.hint}`);
}
