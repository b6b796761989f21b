import { ignore, isPromise } from '../../data/promises.js';
import { describeThrown, type WirefileError } from '../../errors/wirefile-error.js';
import type { ServiceNode } from '../../wiring/wiring.js';
import type { Context } from '../state/context.js';
import type { Events } from '../state/events.js';
import { Failure, type Failures, TimeoutError } from '../state/failure.js';
import type { Lifetime } from '../state/lifetime.js';
import type { Owner, Resource } from '../state/owner.js';
import type { Resolution } from '../state/resolution.js';
import type { Tracing } from '../state/tracing.js';
import { Claims } from './claims.js';
import { within } from './deadline.js';
import { inDependencyOrder } from './dependency-order.js';
import { runHook } from './run-hook.js';

/** The list that collects failures. It is `undefined` when no caller is waiting, and then they become events or warnings. */
export type Errors = WirefileError[] | undefined;

/** A step in taking a service down: how its failure reads, the event that tells of it, and whether it has a span. */
const STEPS = {
  stop: { doing: 'failed to stop', event: 'stopped', isTraced: true },
  onSuccess: { doing: 'failed in onSuccess', event: undefined, isTraced: true },
  onFailure: { doing: 'failed in onFailure', event: undefined, isTraced: true },
  deactivate: { doing: 'failed in onDeactivation', event: undefined, isTraced: false },
  dispose: { doing: 'failed to dispose', event: 'disposed', isTraced: false },
} as const;

type Step = keyof typeof STEPS;

/** A hook that has returned a promise during the shutdown, and has neither ended nor timed out. */
interface RunningStep {
  step: Step;
  node: ServiceNode;
}

/** Stops and releases resources, each once. A hook that fails or hangs does not keep the others from running. */
export class Disposer {
  readonly claims = new Claims();
  readonly #running = new Set<RunningStep>();

  constructor(
    readonly timeout: number,
    private readonly context: Context,
    private readonly events: Events,
    private readonly failures: Failures,
    private readonly tracing: Tracing | undefined,
  ) {}

  get runningHooks(): RunningStep[] {
    return [...this.#running];
  }

  stop(resource: Resource, errors: Errors): Promise<void> | undefined {
    const { node, instance, inputs } = resource;
    const { stop } = node.definition;
    if (!stop) return undefined;
    if (resource.state !== 'disposed') resource.state = 'stopped';
    if (resource.isReleasedByStop) resource.dispose = undefined;
    return this.#attempt('stop', node, errors, () => runHook(stop, instance, inputs));
  }

  /** Runs `onSuccess` or `onFailure`, after which the other cannot run. `reason` is why the scope failed. */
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
    if (!hook) return undefined;
    const run = (): unknown =>
      this.context.inOutcomeHook(resource.scope as Lifetime, reason, () => runHook(hook, instance, inputs));
    const attempt = (): Promise<void> | undefined => this.#attempt(name, node, errors, run, after);
    return resource.builtIn ? resource.builtIn.runInAsyncScope(attempt) : attempt();
  }

  /**
   * Releases `resources` from last to first. Every resource is released here, whoever owned it.
   * It gives a promise only if there is something to wait for.
   */
  release(resources: Resource[], errors: Errors): Promise<void> | undefined {
    return resources.length > 0 ? runSoonest(this.#releaseSteps(resources, errors)) : undefined;
  }

  /** Gives resources to their next owner. If that owner has closed meanwhile, they are released instead. */
  handOver(resources: Resource[], owner: Owner): void {
    if (owner.isClosed) this.releaseInBackground(resources, owner);
    else for (const resource of resources) owner.add(resource);
  }

  /** Releases resources that no caller is waiting for. `owner` and the container wait for that when they end. */
  releaseInBackground(resources: Resource[], owner: Owner): void {
    const cleanUp = this.release(resources, undefined);
    if (!cleanUp) return;
    owner.track(cleanUp);
    if (owner.isClosed) this.context.root.track(cleanUp);
  }

  /** Ends a resolution that succeeded. With no `owner`, what it built belongs to the caller of `get`. */
  complete(resolution: Resolution, owner: Owner | undefined): void {
    resolution.close();
    if (owner && resolution.resources) this.handOver(resolution.take(), owner);
  }

  /** Ends a resolution that failed, and releases what was built for it once its other builds have ended. */
  discard(resolution: Resolution): void {
    resolution.hasFailed = true;
    resolution.close();
    resolution.cancelRetries();
    const release = (): Promise<void> | undefined => this.release(resolution.take(), undefined);
    const cleanUp = resolution.isBusy ? resolution.idle().then(release) : release();
    if (cleanUp) resolution.lifetime.track(cleanUp);
  }

  /** Closes a lifetime once its builds have ended, and disposes what it holds. */
  end(lifetime: Lifetime, errors: Errors): Promise<void> | undefined {
    lifetime.cancelRetries();
    if (lifetime.isBusy) return this.drain(lifetime).then(() => this.end(lifetime, errors));
    lifetime.close();
    return lifetime.resources && this.release(inDependencyOrder(lifetime.take(), lifetime), errors);
  }

  /** Waits for the builds under way. If they outlast the time-out, it closes the lifetime and gives up on them. */
  async drain(lifetime: Lifetime): Promise<void> {
    if (lifetime.isBusy) await within(this.timeout, lifetime.idle()).catch(ignore);
    if (!lifetime.isBusy) return;
    lifetime.close();
    abandonBuilds(lifetime);
    await lifetime.idle();
  }

  *#releaseSteps(resources: Resource[], errors: Errors): Generator<Promise<void> | undefined, void> {
    for (const resource of resources.reverse()) {
      const { node, deactivate, members, pendingStep, scope } = resource;
      if (pendingStep && scope) {
        // Nobody waits for this, since the step may never end.
        void pendingStep.then(() => this.releaseInBackground([resource], scope));
        continue;
      }
      // Its scope ran no outcome hook for it, because its build failed halfway or finished too late.
      if (resource.awaitsOutcome) yield this.conclude(resource, 'onFailure', errors, resource.failure);
      if (deactivate) yield this.#attempt('deactivate', node, errors, deactivate);
      const { state, dispose } = resource;
      resource.state = 'disposed';
      // A pool may hand the same object out again, and the next service to get it must release it.
      if (node.definition.scope !== 'singleton') this.claims.drop(resource);
      if (members) {
        members.close();
        yield* this.#releaseSteps(members.take(), errors);
      } else if (dispose) {
        yield this.#attempt('dispose', node, errors, dispose);
      } else if (state === 'started') {
        // A failed or late instance has missed the round of `stop` hooks, and has no other way to be released.
        yield this.stop(resource, errors);
      }
    }
  }

  #attempt(
    step: Step,
    node: ServiceNode,
    errors: Errors,
    run: () => unknown,
    remark = '',
  ): Promise<void> | undefined {
    const { doing, event, isTraced } = STEPS[step];
    const since = this.events.now();
    const succeed = (): void => event && this.events.emit(event, node.id, since);
    const fail = (error: unknown): void => {
      if (errors) {
        const code = error instanceof TimeoutError ? 'timeout' : 'dispose-failed';
        errors.push(this.failures.toError(this.failures.own(error, node, doing + remark, code)));
        if (event) this.events.emit(event, node.id, since, { error });
      } else {
        this.events.tolerate(event ?? 'disposed', node.id, since, error, doing);
      }
    };
    try {
      const pending =
        this.tracing && isTraced
          ? this.tracing.span(step, node.id, () => this.#callInTime(step, node, run))
          : this.#callInTime(step, node, run);
      if (pending) return pending.then(succeed, fail);
    } catch (error) {
      fail(error);
      return undefined;
    }
    succeed();
    return undefined;
  }

  /** Calls a hook under its own `timeout`, or else `stopTimeout`. Closing a server that never listened is no failure. */
  #callInTime(step: Step, node: ServiceNode, run: () => unknown): Promise<void> | undefined {
    const rethrow = (error: unknown): void => {
      const isIdleServer = (Object(error) as { code?: unknown }).code === 'ERR_SERVER_NOT_RUNNING';
      if (!isIdleServer || !STEPS[step].event) throw error;
    };
    let result: unknown;
    try {
      result = run();
    } catch (error) {
      rethrow(error);
    }
    if (!isPromise(result)) return undefined;
    const hook = step === 'deactivate' ? undefined : node.definition[step];
    const limited = within((hook ? hook.timeout : undefined) ?? this.timeout, result.then(ignore, rethrow));
    // Only a shutdown asks what is running, so ordinary requests do not pay for the list.
    if (this.context.root.isEnding) {
      const running = { step, node };
      const ended = (): void => void this.#running.delete(running);
      this.#running.add(running);
      limited.then(ended, ended);
    }
    return limited;
  }
}

/** Runs steps in turn. It stays synchronous until one of them gives a promise. */
function runSoonest(steps: Iterator<Promise<void> | undefined, void>): Promise<void> | undefined {
  for (let step = steps.next(); !step.done; step = steps.next()) {
    if (step.value) return finishSteps(step.value, steps);
  }
  return undefined;
}

async function finishSteps(
  pending: Promise<void>,
  steps: Iterator<Promise<void> | undefined, void>,
): Promise<void> {
  await pending;
  for (let step = steps.next(); !step.done; step = steps.next()) await step.value;
}

/** Fails every build under way. What one of them makes later is disposed when it arrives. */
export function abandonBuilds(lifetime: Lifetime): void {
  for (const build of lifetime.builds) {
    build.abandon(new Failure('disposed', build.node, 'was still being built when it had to be disposed'));
  }
}
