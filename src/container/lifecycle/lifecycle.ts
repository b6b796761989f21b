import { LONGEST_TIMER } from '../../data/duration.js';
import { ignore } from '../../data/promises.js';
import { quoteList } from '../../errors/suggest.js';
import { WirefileError } from '../../errors/wirefile-error.js';
import { asksToBeBuilt, type Hook } from '../../plan/plan.js';
import type { Linked, ServiceNode } from '../../wiring/wiring.js';
import type { Shared } from '../build/shared.js';
import { within } from '../hooks/deadline.js';
import { inDependencyOrder } from '../hooks/dependency-order.js';
import { abandonBuilds } from '../hooks/disposer.js';
import type { Catalog } from '../resolve/catalog.js';
import { disposalError, Failure, TimeoutError } from '../state/failure.js';
import { runHook } from '../hooks/run-hook.js';
import type { Resource } from '../state/owner.js';
import type { Resolver } from '../resolve/resolver.js';
import { RunningStartHook } from './running-hook.js';
import type { Shutdown } from './shutdown.js';

const START_TIMEOUT = 30_000;

/** A container only moves forward through these. It may be disposed in any of the first three. */
export type ContainerState = 'created' | 'starting' | 'ready' | 'stopping' | 'stopped';

/** The options that time a container's start and end, in milliseconds. */
export interface LifecycleLimits {
  startTimeout: number | undefined;
  drainDelay: number;
  shutdownTimeout: number | undefined;
}

/** Holds a container's state. It starts the container, and has {@link Shutdown} take it down again. */
export class Lifecycle {
  #state: ContainerState = 'created';
  /** The first `start()` and the first `dispose()`, whose outcomes later calls share. */
  #starting: Promise<void> | undefined;
  #ending: Promise<void> | undefined;
  /** What `start` is waiting for now. */
  readonly #pending = new Set<ServiceNode>();
  #runningHook: RunningStartHook | undefined;
  #interruptStart: ((reason: unknown) => void) | undefined;

  constructor(
    private readonly shared: Shared,
    private readonly catalog: Catalog,
    private readonly resolver: Resolver,
    private readonly shutdown: Shutdown,
    private readonly limits: LifecycleLimits,
  ) {}

  get state(): ContainerState {
    return this.#state;
  }

  get #isDisposed(): boolean {
    return this.#state === 'stopping' || this.#state === 'stopped';
  }

  start(): Promise<void> {
    if (this.#isDisposed)
      return Promise.reject(new WirefileError('disposed', 'A disposed container cannot start.'));
    return (this.#starting ??= this.#traced('start', undefined, () => this.#start()));
  }

  dispose(): Promise<void> {
    const disposal = this.#endInTime().then((outcome) => {
      if (!Array.isArray(outcome)) throw outcome;
      if (outcome.length > 0) throw disposalError(outcome);
    });
    return this.#runningHook?.watch(disposal) ?? disposal;
  }

  async #start(): Promise<void> {
    this.#state = 'starting';
    const interrupted = new Promise<never>((_, reject) => (this.#interruptStart = reject));
    try {
      const limit = this.limits.startTimeout ?? defaultStartTimeout(this.catalog.wiring.nodes);
      await within(limit, Promise.race([this.#buildAndStart(), interrupted]));
      if (!this.#isDisposed) this.#state = 'ready';
    } catch (thrown) {
      const { root } = this.shared.context;
      const building = root.builds.filter(({ waitsOn }) => waitsOn.length === 0).map(({ node }) => node);
      const pending = [...new Set([...building, ...this.#pending])];
      if (thrown instanceof TimeoutError) {
        // These have had their time. Whatever they finish later is stopped or disposed when it arrives.
        if (this.#runningHook) this.#runningHook.isLate = true;
        abandonBuilds(root);
      }
      const errors = [await this.#endInTime()].flat();
      throw this.#startError(thrown, pending, errors.length > 0 ? errors : undefined);
    }
  }

  async #buildAndStart(): Promise<void> {
    const wanted = this.catalog.wiring.nodes.filter(
      (node) => node.origin === 'declared' && isBuiltByStart(node),
    );
    const build = async (node: ServiceNode): Promise<void> => {
      this.#pending.add(node);
      try {
        await this.resolver.resolveSoonest(this.catalog.of(node), undefined);
      } catch (thrown) {
        throw thrown instanceof Failure ? new StartFailure(thrown, node) : thrown;
      }
      this.#pending.delete(node);
    };
    await Promise.all(wanted.map(build));
    const { root } = this.shared.context;
    // A copy, since a hook may build more.
    for (const resource of inDependencyOrder([...(root.resources ?? [])], root)) {
      if (this.#isDisposed) return;
      const { start } = resource.node.definition;
      if (start) await this.#startOne(resource, start);
    }
  }

  async #startOne(resource: Resource, hook: Hook<Linked>): Promise<void> {
    const { events, failures, disposer } = this.shared;
    const { node, instance, inputs } = resource;
    const since = events.now();
    const running = (this.#runningHook = new RunningStartHook(resource));
    const call = async (): Promise<void> => {
      await runHook(hook, instance, inputs)?.then(ignore);
      events.emit('started', node.id, since);
      if (running.awaitsDispose) return;
      if (running.isLate) await disposer.stop(resource, undefined);
      else resource.state = 'started';
    };
    this.#pending.add(node);
    try {
      await this.#traced('start', node.id, () =>
        hook.timeout === undefined ? running.run(call) : within(hook.timeout, running.run(call)),
      );
    } catch (thrown) {
      running.isLate = true;
      throw new StartFailure(failures.own(thrown, node, 'failed to start', 'start-failed'), node);
    }
    this.#runningHook = undefined;
    this.#pending.delete(node);
  }

  #startError(
    thrown: unknown,
    pending: readonly ServiceNode[],
    errors: WirefileError[] | undefined,
  ): unknown {
    if (thrown instanceof StartFailure) {
      return this.shared.failures.toError(thrown.failure, thrown.asked, thrown.asked.id, {
        code: 'start-failed',
        errors,
      });
    }
    if (!(thrown instanceof TimeoutError)) return thrown;
    const ids = pending.map(({ id }) => id);
    const message = `start() ${thrown.message}, still waiting for ${quoteList(ids)}. Mend that, or raise "startTimeout".`;
    return new WirefileError('timeout', message, { ...pending[0]?.definition.at, serviceId: ids[0], errors });
  }

  /** Begins the shutdown if need be. Gives its failures, or one `timeout` error if it outlasts `shutdownTimeout`. */
  async #endInTime(): Promise<WirefileError[] | WirefileError> {
    const isFirst = !this.#isDisposed;
    const ended = this.#end();
    const { shutdownTimeout } = this.limits;
    try {
      await (shutdownTimeout === undefined ? ended : within(shutdownTimeout, ended));
    } catch (thrown) {
      if (!(thrown instanceof TimeoutError)) throw thrown;
      if (isFirst) return this.shutdown.timeoutError(shutdownTimeout ?? 0, ended);
    }
    // Only the first caller hears of failures.
    return isFirst ? this.shutdown.errors : [];
  }

  #end(): Promise<void> {
    if (this.#ending) return this.#ending;
    const { shutdown } = this;
    const delay = this.#state === 'ready' ? this.limits.drainDelay : 0;
    this.#state = 'stopping';
    if (delay === 0) shutdown.cancelRetries();
    this.#interruptStart?.(
      new WirefileError('disposed', 'The container was disposed while it was starting.'),
    );
    const steps = async (): Promise<void> => {
      if (delay > 0) await shutdown.delay(delay).then(() => shutdown.cancelRetries());
      if (this.#runningHook?.isLate === false) await shutdown.awaitStartHook(this.#runningHook);
      await shutdown.stopAndDispose();
      this.#state = 'stopped';
      // This only marks the span as failed.
      if (shutdown.errors.length > 0) throw disposalError(shutdown.errors);
    };
    // Deferred, so that a hook which calls `dispose` finds it under way.
    const ending = Promise.resolve().then(() => this.#traced('dispose', undefined, steps));
    return (this.#ending = ending.catch((thrown: unknown) => {
      if (this.#state !== 'stopped') throw thrown;
    }));
  }

  #traced(step: string, id: string | undefined, work: () => Promise<void>): Promise<void> {
    return this.shared.tracing?.span(step, id, work) ?? work();
  }
}

class StartFailure extends Error {
  constructor(
    readonly failure: Failure,
    readonly asked: ServiceNode,
  ) {
    super(failure.message);
  }
}

/** An inline service is built with its owner, so `start()` must build the owner to run the inline service's hook. */
export function isBuiltByStart({ definition, injected }: ServiceNode): boolean {
  return asksToBeBuilt(definition) || injected.some(({ to }) => to.origin === 'inline' && isBuiltByStart(to));
}

/** A hook with a `timeout` of its own must not be cut short by a default. So the default limit grows by those. */
function defaultStartTimeout(nodes: readonly ServiceNode[]): number {
  let ms = START_TIMEOUT;
  for (const { definition } of nodes) {
    if (definition.scope !== 'singleton') continue;
    for (const hook of [definition.start, ...(definition.calls ?? [])]) ms += hook?.timeout ?? 0;
  }
  return Math.min(ms, LONGEST_TIMER);
}
