import { components } from '../data/graph.js';
import { isObjectLike } from '../data/plain-data.js';
import { isPromise } from '../data/promises.js';
import { ignore } from '../data/promises.js';
import type { WirefileError } from '../errors/wirefile-error.js';
import type { Callable } from '../modules/call-target.js';
import { allEdges, type ServiceNode } from '../wiring/wiring.js';
import { within } from './deadline.js';
import type { Events } from './events.js';
import { Failure, type Failures, TimeoutError } from './failure.js';
import { runHook } from './hooks.js';
import type { Lifetime, Owner, Resource } from './owner.js';

/** The instance's own way to be released, if it has one. */
export function findDisposeMethod(instance: unknown): Callable | undefined {
  if (!isObjectLike(instance)) return undefined;
  try {
    const method = instance[Symbol.asyncDispose] ?? instance[Symbol.dispose];
    return typeof method === 'function' ? (method as Callable) : undefined;
  } catch {
    // A strict mock throws on properties that it does not know.
    return undefined;
  }
}

/** Where failures go. With none, nobody is waiting for them, and they are tolerated. */
type Errors = WirefileError[] | undefined;

/** Stops and disposes resources, each once. One that fails or hangs never holds up the rest for good. */
export class Disposer {
  /** Objects that someone will release already, or that nobody should. */
  readonly #claimed = new WeakSet<object>();

  constructor(
    readonly timeout: number,
    private readonly events: Events,
    private readonly failures: Failures,
  ) {}

  /** True for the first to ask. A factory that returns another service's instance must not release it too. */
  claim(instance: unknown): boolean {
    if (!isObjectLike(instance) || this.#claimed.has(instance)) return false;
    this.#claimed.add(instance);
    return true;
  }

  /** Lets the next taker of a resource's instance release it. */
  unclaim({ isClaimed, instance }: Resource): void {
    if (isClaimed) this.#claimed.delete(instance as object);
  }

  stop(resource: Resource, errors: Errors): Promise<void> | undefined {
    const { node, instance, inputs } = resource;
    const { stop } = node.definition;
    if (!stop) return undefined;
    if (resource.state !== 'disposed') resource.state = 'stopped';
    return this.#attempt('stopped', node, errors, () => runHook(stop, instance, inputs));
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
  discard(owner: Owner): void {
    owner.close();
    owner.cancelRetries();
    const dispose = (): Promise<void> | undefined => this.disposeAll(owner.take(), undefined);
    const cleanUp = owner.isBusy ? owner.idle().then(dispose) : dispose();
    if (cleanUp) owner.lifetime.track(cleanUp);
  }

  /** Closes a lifetime once its builds have ended, and disposes what it holds. */
  end(lifetime: Lifetime, errors: WirefileError[]): Promise<void> | undefined {
    lifetime.cancelRetries();
    if (lifetime.isBusy) return this.drain(lifetime).then(() => this.end(lifetime, errors));
    lifetime.close();
    if (lifetime.parked) for (const { build } of lifetime.parked.values()) build.owner.commit();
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
    resource.state = 'disposed';
    if (resource.members) return this.disposeAll(resource.members.take(), errors);
    // A pool may hand the same object out again, and then it is the next taker's to release.
    if (node.definition.scope !== 'singleton') this.unclaim(resource);
    const runFrom = (index: number): unknown => {
      const hook = disposeHooks[index];
      if (!hook) return undefined;
      return runHook(hook, instance, inputs)?.then(() => runFrom(index + 1)) ?? runFrom(index + 1);
    };
    if (disposeHooks.length > 0) return this.#attempt('disposed', node, errors, () => runFrom(0));
    // A failed or late instance is in no round of stops, and its `stop` may be the only way to release it.
    if (!release && state === 'started') return this.stop(resource, errors);
    return release && state !== 'stopped' ? this.#attempt('disposed', node, errors, release) : undefined;
  }

  #attempt(
    type: 'stopped' | 'disposed',
    node: ServiceNode,
    errors: Errors,
    run: () => unknown,
  ): Promise<void> | undefined {
    const since = this.events.now();
    const succeed = (): void => this.events.emit(type, node.id, since);
    const fail = (error: unknown): void => {
      const isIdleServer = (Object(error) as { code?: unknown }).code === 'ERR_SERVER_NOT_RUNNING';
      const doing = type === 'stopped' ? 'failed to stop' : 'failed to dispose';
      if (isIdleServer) {
        succeed();
      } else if (errors) {
        const code = error instanceof TimeoutError ? 'timeout' : 'dispose-failed';
        errors.push(this.failures.toError(this.failures.own(error, node, doing, code)));
        this.events.emit(type, node.id, since, { error });
      } else {
        this.events.tolerate(type, node.id, since, error, doing);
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

/**
 * Dependencies first. The order in which builds finished is that already, except that the target of a `$lazy`
 * is built after the service that uses it. Within a loop of lazy references, the order of finishing stands.
 * A service that holds the container may use anything, so those that cannot reach back come before it.
 */
export function inDependencyOrder(resources: Resource[], { slots }: Lifetime): Resource[] {
  if (resources.length < 2 || !resources.some(({ reachesBack }) => reachesBack)) return resources;
  const nodes = resources
    .toSorted((a, b) => Number(a.reachesBack) - Number(b.reachesBack))
    .map(({ node }) => node);
  let firstExternal: ServiceNode | undefined;
  const successorsOf = (node: ServiceNode): ServiceNode[] => {
    // What an Inversify binding needs is unknown, so it may be anything. One such node stands for them all.
    if (node.origin === 'external') return (firstExternal ??= node) === node ? nodes : [firstExternal];
    return allEdges(node)
      .map(({ to }) => to)
      .filter((to) => !slots || to.definition.scope !== 'singleton');
  };
  const ranks = new Map<ServiceNode, number>();
  for (const [rank, component] of components(nodes, successorsOf).entries()) {
    for (const node of component) ranks.set(node, rank);
  }
  return resources.toSorted((a, b) => (ranks.get(a.node) ?? 0) - (ranks.get(b.node) ?? 0));
}
