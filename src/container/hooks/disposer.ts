import { ignore, isPromise } from '../../data/promises.js';
import { describeThrown, type WirefileError } from '../../errors/wirefile-error.js';
import type { ServiceNode } from '../../wiring/wiring.js';
import type { Events } from '../state/events.js';
import { Failure, type Failures, TimeoutError } from '../state/failure.js';
import type { Lifetime, Resource } from '../state/lifetime.js';
import type { Resolution } from '../state/resolution.js';
import { Claims } from './claims.js';
import { within } from './deadline.js';
import { inDependencyOrder } from './dependency-order.js';
import { runHook } from './run-hook.js';

/** Where failures go. With none, nobody is waiting for them, and they are tolerated. */
export type Errors = WirefileError[] | undefined;

/** A step in taking a service down: how its failure reads, and the event that tells of it. */
const STEPS = {
  stop: { doing: 'failed to stop', event: 'stopped' },
  onSuccess: { doing: 'failed in onSuccess', event: undefined },
  onFailure: { doing: 'failed in onFailure', event: undefined },
  deactivate: { doing: 'failed in onDeactivation', event: undefined },
  dispose: { doing: 'failed to dispose', event: 'disposed' },
} as const;

/** Stops and disposes resources, each once. One that fails or hangs never holds up the rest for good. */
export class Disposer {
  readonly claims = new Claims();

  constructor(
    readonly timeout: number,
    private readonly events: Events,
    private readonly failures: Failures,
  ) {}

  stop(resource: Resource, errors: Errors): Promise<void> | undefined {
    const { node, instance, inputs } = resource;
    const { stop } = node.definition;
    if (!stop) return undefined;
    if (resource.state !== 'disposed') resource.state = 'stopped';
    return this.#attempt('stop', node, errors, () => runHook(stop, instance, inputs));
  }

  /** Runs one of the resource's outcome hooks, if it has that one, and rules out the other. `reason` is why it failed. */
  conclude(
    resource: Resource,
    name: 'onSuccess' | 'onFailure',
    errors: Errors,
    reason?: unknown,
  ): Promise<void> | undefined {
    const { node, instance, inputs } = resource;
    const hook = node.definition[name];
    resource.awaitsOutcome = false;
    const after = reason === undefined ? '' : ` (after: ${describeThrown(reason)})`;
    return hook && this.#attempt(name, node, errors, () => runHook(hook, instance, inputs), after);
  }

  /** Disposes `resources` from last to first. Gives a promise only if there is something to wait for. */
  disposeAll(resources: Resource[], errors: Errors): Promise<void> | undefined {
    for (let resource = resources.pop(); resource; resource = resources.pop()) {
      const pending = this.#dispose(resource, errors);
      if (pending) return this.#finishAll(pending, resources, errors);
    }
    return undefined;
  }

  /** Releases what was built for a resolution that failed, once its other builds have ended. */
  discard(resolution: Resolution): void {
    resolution.close();
    resolution.cancelRetries();
    const dispose = (): Promise<void> | undefined => this.disposeAll(resolution.take(), undefined);
    const cleanUp = resolution.isBusy ? resolution.idle().then(dispose) : dispose();
    if (cleanUp) resolution.lifetime.track(cleanUp);
  }

  /** Closes a lifetime once its builds have ended, and disposes what it holds. */
  end(lifetime: Lifetime, errors: WirefileError[]): Promise<void> | undefined {
    lifetime.cancelRetries();
    if (lifetime.isBusy) return this.drain(lifetime).then(() => this.end(lifetime, errors));
    lifetime.close();
    return lifetime.resources && this.disposeAll(inDependencyOrder(lifetime.take(), lifetime), errors);
  }

  /** Waits for the builds under way. If they outlast the time-out, it closes the lifetime and gives up on them. */
  async drain(lifetime: Lifetime): Promise<void> {
    if (lifetime.isBusy) await within(this.timeout, lifetime.idle()).catch(ignore);
    if (!lifetime.isBusy) return;
    lifetime.close();
    abandonBuilds(lifetime);
    await lifetime.idle();
  }

  async #finishAll(pending: Promise<void>, resources: Resource[], errors: Errors): Promise<void> {
    await pending;
    for (const resource of resources.reverse()) await this.#dispose(resource, errors);
  }

  #dispose(resource: Resource, errors: Errors): Promise<void> | undefined {
    const { node, instance, inputs, disposeHooks, release, state } = resource;
    if (state === 'disposed') return undefined;
    // It never reached its scope: its build failed halfway, or came too late. What it began must be undone.
    const undoing = resource.awaitsOutcome ? this.conclude(resource, 'onFailure', errors) : undefined;
    if (undoing) return undoing.then(() => this.#dispose(resource, errors));
    const { deactivate } = resource;
    if (deactivate) {
      resource.deactivate = undefined;
      const pending = this.#attempt('deactivate', node, errors, deactivate);
      if (pending) return pending.then(() => this.#dispose(resource, errors));
    }
    resource.state = 'disposed';
    if (resource.members) return this.disposeAll(resource.members.take(), errors);
    // A pool may hand the same object out again, and then it is the next taker's to release.
    if (node.definition.scope !== 'singleton') this.claims.drop(resource);
    const runFrom = (index: number): unknown => {
      const hook = disposeHooks[index];
      if (!hook) return undefined;
      return runHook(hook, instance, inputs)?.then(() => runFrom(index + 1)) ?? runFrom(index + 1);
    };
    if (disposeHooks.length > 0) return this.#attempt('dispose', node, errors, () => runFrom(0));
    // A failed or late instance is in no round of stops, and its `stop` may be the only way to release it.
    if (!release && state === 'started') return this.stop(resource, errors);
    return release && state !== 'stopped' ? this.#attempt('dispose', node, errors, release) : undefined;
  }

  #attempt(
    step: keyof typeof STEPS,
    node: ServiceNode,
    errors: Errors,
    run: () => unknown,
    remark = '',
  ): Promise<void> | undefined {
    const { doing, event } = STEPS[step];
    const since = this.events.now();
    const succeed = (): void => event && this.events.emit(event, node.id, since);
    const fail = (error: unknown): void => {
      const isIdleServer = event && (Object(error) as { code?: unknown }).code === 'ERR_SERVER_NOT_RUNNING';
      if (isIdleServer) {
        succeed();
      } else if (errors) {
        const code = error instanceof TimeoutError ? 'timeout' : 'dispose-failed';
        errors.push(this.failures.toError(this.failures.own(error, node, doing + remark, code)));
        if (event) this.events.emit(event, node.id, since, { error });
      } else {
        this.events.tolerate(event ?? 'disposed', node.id, since, error, doing);
      }
    };
    try {
      const result = run();
      if (isPromise(result)) return within(this.timeout, result.then(ignore)).then(succeed, fail);
    } catch (error) {
      fail(error);
      return undefined;
    }
    succeed();
    return undefined;
  }
}

/** Fails every build under way. What one of them makes later is disposed when it arrives. */
export function abandonBuilds(lifetime: Lifetime): void {
  for (const build of lifetime.builds) {
    build.abandon(new Failure('disposed', build.node, 'was still being built when it had to be disposed'));
  }
}
