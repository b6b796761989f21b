import { isPromise } from '../data/promises.js';
import { ignore } from '../data/promises.js';
import { describeThrown } from '../errors/wirefile-error.js';
import { callTarget, inferKind } from '../modules/call-target.js';
import type { Policy } from '../plan/plan.js';
import { misuseOf } from '../wiring/checks/usable-target.js';
import { fallbackOf, type ServiceNode } from '../wiring/wiring.js';
import type { Build, Steps } from './build.js';
import { type Disposer, findDisposeMethod } from './disposer.js';
import type { Events } from './events.js';
import { Failure, type Failures, TimeoutError } from './failure.js';
import { runHook } from './hooks.js';
import { findMember, type Inputs, materialize, materializeArguments } from './materialize.js';
import type { Resource } from './owner.js';
import { covers, retryDelay } from './policy.js';
import type { Recipe } from './recipe.js';

export interface RunHost {
  events: Events;
  failures: Failures;
  disposer: Disposer;
  /** The steps that give the instance of `node`, for the owner of `build`. */
  fetch(node: ServiceNode, build: Build): Steps<unknown>;
}

/** One run of a target under its policy: construction, `properties` and `calls`, as often as it takes. */
export class TargetRun {
  /** Gives the arguments of an attempt, when they are not simply the service's `args`. */
  makeArguments: (() => unknown[]) | undefined;
  /** The target has been called already, and this is what it returned. */
  begun: { result: unknown } | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly host: RunHost,
    private readonly recipe: Recipe,
    private readonly inputs: Inputs,
    private readonly build: Build,
  ) {}

  *steps(): Steps<unknown> {
    const { events, failures } = this.host;
    const { node } = this.recipe;
    const { policy } = node.definition;
    const since = events.now();
    for (let attempt = 1; ; attempt++) {
      const made: Resource[] = [];
      try {
        const instance = yield* this.#attempt(made);
        for (const resource of made) this.build.owner.add(resource);
        if (node.definition.implementation.kind !== 'alias') events.emit('built', node.id, since);
        return instance;
      } catch (thrown) {
        const isCovered = policy && !failures.isPassedOn(thrown) && covers(policy, thrown);
        const delay = isCovered ? retryDelay(policy, attempt) : undefined;
        // The target may give the same object to the next attempt.
        for (const resource of made) this.host.disposer.unclaim(resource);
        const cleanUp = this.host.disposer.disposeAll(made, undefined);
        // A caller of `get` is owed the failure now, so then the clean-up ends in the background.
        if (cleanUp && (this.build.hasWaited || delay !== undefined)) yield cleanUp;
        else if (cleanUp) this.build.owner.track(cleanUp);
        if (!isCovered) throw thrown;
        if (delay === undefined) return yield* this.#giveUp(policy, thrown, since);
        yield* this.#pause(delay, thrown);
      }
    }
  }

  *#attempt(made: Resource[]): Steps<unknown> {
    const { implementation, properties = {}, calls = [] } = this.recipe.node.definition;
    try {
      let instance = this.begun ? this.begun.result : this.#construct();
      const isWritten = implementation.kind === 'value' || implementation.kind === 'alias';
      if (!isWritten && isPromise(instance)) instance = yield* this.#awaitInstance(instance);
      made.push(...this.#resourcesOf(instance));
      // A decorator may name a property by a symbol.
      for (const name of Reflect.ownKeys(properties) as string[]) {
        (instance as Record<string, unknown>)[name] = materialize(properties[name], this.inputs);
      }
      for (const hook of calls) {
        const pending = runHook(hook, instance, this.inputs);
        if (pending) yield* this.#wait(pending.then(ignore));
      }
      return instance;
    } finally {
      clearTimeout(this.#timer);
      this.#timer = undefined;
    }
  }

  #construct(): unknown {
    const { node, target } = this.recipe;
    const { implementation, args, kind } = node.definition;
    if (implementation.kind === 'value' || implementation.kind === 'alias') {
      return materialize(implementation.value, this.inputs);
    }
    let found = target;
    if (implementation.kind === 'method') {
      const service = materialize(implementation.owner, this.inputs);
      const member = findMember(
        node,
        service,
        implementation.member,
        implementation.text.replace(/^@|#.*/g, ''),
      );
      found = { ...member, kind: kind ?? inferKind(member) };
      checkUsable(node, found);
    }
    return (
      found &&
      callTarget(found, found.kind, this.makeArguments?.() ?? materializeArguments(args, this.inputs))
    );
  }

  *#awaitInstance(promise: Promise<unknown>): Steps<unknown> {
    try {
      return yield* this.#wait(promise);
    } catch (thrown) {
      // If the wait was cut short, the instance may still arrive, and then nobody else will release it.
      promise.then((late) => this.#disposeLate(late)).catch(ignore);
      throw thrown;
    }
  }

  #disposeLate(instance: unknown): void {
    const cleanUp = this.host.disposer.disposeAll(this.#resourcesOf(instance), undefined);
    if (cleanUp) this.build.owner.lifetime.track(cleanUp);
  }

  #wait(promise: Promise<unknown>): Steps<unknown> {
    const timeout = this.recipe.node.definition.policy?.timeout;
    if (timeout !== undefined)
      this.#timer ??= setTimeout(() => this.build.interrupt(new TimeoutError(timeout)), timeout);
    return this.build.wait(promise);
  }

  *#pause(delay: number, error: unknown): Steps<void> {
    const { node } = this.recipe;
    const { owner } = this.build;
    const checkWanted = (): void => {
      if (!owner.isEnding && !owner.lifetime.isEnding) return;
      const problem = `was not tried again, because disposal has begun. Its last attempt said: ${describeThrown(error)}`;
      throw new Failure('disposed', node, problem, { cause: error });
    };
    checkWanted();
    this.host.events.send({ type: 'retrying', id: node.id, ms: delay, error });
    checkWanted();
    if (delay > 0) yield* this.build.sleep(delay);
    checkWanted();
  }

  *#giveUp(policy: Policy, error: unknown, since: number): Steps<unknown> {
    const { node } = this.recipe;
    const fallback = fallbackOf(node);
    if (fallback) {
      this.host.events.tolerate(
        'fell-back',
        node.id,
        since,
        error,
        `failed, and fell back to "${fallback.id}"`,
      );
      return yield* this.host.fetch(fallback, this.build);
    }
    if (!policy.ignore) throw error;
    this.host.events.tolerate('ignored', node.id, since, error, 'failed, and is undefined');
    return undefined;
  }

  /** One resource if the instance has something to start, stop or release, and otherwise none. */
  #resourcesOf(instance: unknown): Resource[] {
    const { node, target, disposeHooks, reachesBack } = this.recipe;
    const { implementation, kind, start, stop, dispose } = node.definition;
    const isMade =
      (implementation.kind === 'method' && kind !== 'value') || (target && target.kind !== 'value');
    const isOwn = isMade && !this.inputs.dependencies.includes(instance);
    const method = findDisposeMethod(instance);
    const isClaimed = method !== undefined && (isOwn ?? false) && this.host.disposer.claim(instance);
    const release = isClaimed && dispose !== false ? () => method.call(instance) : undefined;
    const hasHooks = disposeHooks.length > 0 || (start ?? stop) !== undefined;
    if (instance === undefined || instance === null || (!hasHooks && !isClaimed)) return [];
    const state = stop && !start ? 'started' : 'built';
    return [{ node, instance, inputs: this.inputs, disposeHooks, release, isClaimed, reachesBack, state }];
  }
}

/** Throws if the config asks of a target what it cannot do. That is a mistake, which no policy hides. */
export function checkUsable(node: ServiceNode, { value, kind }: NonNullable<Recipe['target']>): void {
  const misuse = misuseOf(node, value, kind);
  if (misuse) throw new Failure('build-failed', node, `${misuse.problem}. ${misuse.hint}`);
}
