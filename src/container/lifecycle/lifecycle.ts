import { ignore } from '../../data/promises.js';
import { quoteList } from '../../errors/suggest.js';
import { WirefileError } from '../../errors/wirefile-error.js';
import type { ServiceNode } from '../../wiring/wiring.js';
import type { Shared } from '../build/shared.js';
import { within } from '../hooks/deadline.js';
import { inDependencyOrder } from '../hooks/dependency-order.js';
import { abandonBuilds } from '../hooks/disposer.js';
import type { Catalog } from '../resolve/catalog.js';
import { disposalError, Failure, TimeoutError } from '../state/failure.js';
import { runHook } from '../hooks/run-hook.js';
import type { Resource } from '../state/owner.js';
import type { Resolver } from '../resolve/resolver.js';
import type { OpenScopes } from './open-scopes.js';

/** A container only moves forward through these. It may be disposed in any of the first three. */
export type ContainerState = 'created' | 'starting' | 'ready' | 'stopping' | 'stopped';

/** Starts a container, and takes it down again: stop, drain, dispose. */
export class Lifecycle {
  #state: ContainerState = 'created';
  /** The first `start()` and the first `dispose()`, whose outcomes later calls share. */
  #starting: Promise<void> | undefined;
  #ending: Promise<WirefileError[]> | undefined;
  /** What `start` is waiting for now. */
  readonly #pending = new Set<ServiceNode>();
  /** The latest `start` hook, until the container gives up waiting for it. It never rejects. */
  #runningHook: Promise<void> | undefined;
  #interruptStart: ((reason: unknown) => void) | undefined;

  constructor(
    private readonly shared: Shared,
    private readonly catalog: Catalog,
    private readonly resolver: Resolver,
    private readonly scopes: OpenScopes,
    private readonly startTimeout: number,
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
    return (this.#starting ??= this.#start());
  }

  async dispose(): Promise<void> {
    const isFirst = !this.#isDisposed;
    const errors = await this.#end();
    if (isFirst && errors.length > 0) throw disposalError(errors);
  }

  async #start(): Promise<void> {
    this.#state = 'starting';
    const interrupted = new Promise<never>((_, reject) => (this.#interruptStart = reject));
    try {
      await within(this.startTimeout, Promise.race([this.#buildAndStart(), interrupted]));
      if (!this.#isDisposed) this.#state = 'ready';
    } catch (thrown) {
      const { root } = this.shared.context;
      const building = root.builds.filter(({ waitsOn }) => waitsOn.length === 0).map(({ node }) => node);
      const pending = [...new Set([...building, ...this.#pending])];
      if (thrown instanceof TimeoutError) {
        // These have had their time. Whatever they finish later is stopped or disposed when it arrives.
        this.#runningHook = undefined;
        abandonBuilds(root);
      }
      const isFirst = !this.#isDisposed;
      const errors = await this.#end();
      throw this.#startError(thrown, pending, isFirst && errors.length > 0 ? errors : undefined);
    }
  }

  async #buildAndStart(): Promise<void> {
    const wanted = this.catalog.wiring.nodes.filter(
      (node) => node.origin === 'declared' && (node.definition.eager ?? ownsStartHook(node)),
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
    for (const resource of this.#resourcesInOrder()) {
      if (this.#isDisposed) return;
      if (resource.node.definition.start) await this.#startOne(resource);
    }
  }

  async #startOne(resource: Resource): Promise<void> {
    const { events, failures, disposer } = this.shared;
    const { node, instance, inputs } = resource;
    const since = events.now();
    const run = async (): Promise<void> => {
      if (node.definition.start) await runHook(node.definition.start, instance, inputs)?.then(ignore);
      events.emit('started', node.id, since);
      // A hook that finishes after the container gave up on it has missed the round of `stop` hooks.
      if (this.#runningHook) resource.state = 'started';
      else await disposer.stop(resource, undefined);
    };
    this.#pending.add(node);
    const running = run();
    this.#runningHook = running.catch(ignore);
    try {
      await running;
    } catch (thrown) {
      throw new StartFailure(failures.own(thrown, node, 'failed to start', 'start-failed'), node);
    }
    this.#pending.delete(node);
  }

  /** A copy, since a hook may build more. */
  #resourcesInOrder(): Resource[] {
    const { root } = this.shared.context;
    return inDependencyOrder([...(root.resources ?? [])], root);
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

  #end(): Promise<WirefileError[]> {
    if (this.#ending) return this.#ending;
    this.#state = 'stopping';
    this.shared.context.root.cancelRetries();
    this.scopes.cancelRetries();
    this.#interruptStart?.(
      new WirefileError('disposed', 'The container was disposed while it was starting.'),
    );
    // Deferred, so that a hook which calls `dispose` finds it under way.
    return (this.#ending = Promise.resolve().then(() => this.#stopAndDispose()));
  }

  async #stopAndDispose(): Promise<WirefileError[]> {
    const { disposer, context } = this.shared;
    const errors: WirefileError[] = [];
    if (this.#runningHook) await within(disposer.timeout, this.#runningHook).catch(ignore);
    this.#runningHook = undefined;
    await this.#stopStarted(errors);
    await this.scopes.drain(disposer.timeout, errors);
    await disposer.drain(context.root);
    // A request in flight may have built a service that has a `stop` hook since the first round.
    await this.#stopStarted(errors);
    await disposer.end(context.root, errors);
    context.close();
    this.#state = 'stopped';
    return errors;
  }

  async #stopStarted(errors: WirefileError[]): Promise<void> {
    const { disposer } = this.shared;
    for (const resource of this.#resourcesInOrder().reverse()) {
      if (resource.state === 'started') await disposer.stop(resource, errors);
    }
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
function ownsStartHook({ definition, injected }: ServiceNode): boolean {
  return (
    definition.start !== undefined || injected.some(({ to }) => to.origin === 'inline' && ownsStartHook(to))
  );
}
