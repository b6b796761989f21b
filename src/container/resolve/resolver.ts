import { forwardTo } from '../../data/forward-to.js';
import { ignore } from '../../data/promises.js';
import type { Bridge } from '../../inversify/bridge.js';
import type { LazyDependency, ServiceNode } from '../../wiring/wiring.js';
import { Builder } from '../build/builder.js';
import { runResolution } from '../build/run-resolution.js';
import type { Shared } from '../build/shared.js';
import { Box, type Result, unbox } from '../state/box.js';
import { type Build, isUnfinished, type Steps } from '../state/build.js';
import { Failure } from '../state/failure.js';
import type { Lifetime } from '../state/lifetime.js';
import type { Service } from '../state/service.js';
import { Binder } from './binder.js';
import type { Catalog } from './catalog.js';
import type { Importer } from './importer.js';
import { Uncollected } from './uncollected.js';

/**
 * Answers `get` and `getAsync`: import, bind, resolve. They differ only when one of those has to wait.
 * `id` is the name that the caller used, which for a decorated service is not its own.
 * `scope` is the scope that was asked, and so owns a transient, or `undefined` for the container.
 */
export class Resolver {
  readonly binder: Binder;
  readonly #uncollected: Uncollected;

  constructor(
    private readonly shared: Shared,
    private readonly catalog: Catalog,
    private readonly importer: Importer,
    private readonly bridge: Bridge,
  ) {
    const builder = new Builder(shared, {
      lazyOf: (leaf, lifetime) => this.#lazyOf(leaf, lifetime),
      fallBack: (node, build) => this.#fallBack(node, build),
    });
    this.binder = new Binder(shared, catalog, builder, bridge);
    this.#uncollected = new Uncollected(shared);
  }

  get(service: Service, id: string, scope: Lifetime | undefined): unknown {
    try {
      this.#checkOpen(service, scope);
      if (!service.resolve) this.importer.importNow(service);
      const result = this.#resolve(service, scope);
      // Most instances travel bare. The rest are in a box, or in a build that may not have finished.
      return result instanceof Box ? this.#valueNow(service, result) : result;
    } catch (thrown) {
      throw this.shared.failures.errorFor(thrown, service.node, id);
    }
  }

  async getAsync(service: Service, id: string, scope: Lifetime | undefined): Promise<unknown> {
    return (await this.getSoonest(service, id, scope)).value;
  }

  /** The instance if it can be had now, and otherwise a promise. It comes wrapped, or a promise might adopt it. */
  getSoonest(service: Service, id: string, scope: Lifetime | undefined): Box | Promise<Box> {
    const fail = (thrown: unknown): never => {
      throw this.shared.failures.errorFor(thrown, service.node, id);
    };
    try {
      const soonest = this.resolveSoonest(service, scope);
      return soonest instanceof Box ? soonest : soonest.catch(fail);
    } catch (thrown) {
      return fail(thrown);
    }
  }

  /** {@link getSoonest}, for a caller that words a `Failure` itself. */
  resolveSoonest(service: Service, scope: Lifetime | undefined): Box | Promise<Box> {
    this.#checkOpen(service, scope);
    const importing = this.importer.importSoonest(service);
    if (importing) return importing.then(() => this.resolveSoonest(service, scope));
    const result = this.#resolve(service, scope);
    return isUnfinished(result) ? this.shared.context.waitFor(result) : new Box(unbox(result));
  }

  #resolve(service: Service, scope: Lifetime | undefined): Result {
    const resolve = service.resolve ?? this.binder.bind(service);
    return service.usesBridge
      ? this.#runInRequest(service, scope, resolve)
      : this.#run(service, scope, resolve);
  }

  // Apart from its caller, where the closure would cost every `get` an allocation.
  #runInRequest(service: Service, scope: Lifetime | undefined, resolve: () => Result): Result {
    return this.bridge.inOneRequest(() => this.#run(service, scope, resolve));
  }

  #run(service: Service, scope: Lifetime | undefined, resolve: () => Result): Result {
    const { context } = this.shared;
    if (service.scope === 'singleton') return resolve();

    const current = scope ?? (service.usesScope ? context.lifetime() : context.root);
    // A timer may outlive its request, and then its scope is current but no longer open.
    const lifetime = current.isClosed && service.worksOutsideScope ? context.root : current;
    if (service.outsideScope && !lifetime.slots) return this.#resolve(service.outsideScope, undefined);
    this.#checkOpen(service, lifetime);
    if (service.scope === 'request') return this.binder.fromScope(service, lifetime);

    return (
      this.#uncollected.collect(service, lifetime, scope) ??
      runResolution(this.shared, context.open(service.node, lifetime), resolve, scope)
    );
  }

  #valueNow(service: Service, result: Box): unknown {
    if (!isUnfinished(result)) return result.value;
    if (service.scope === 'transient') this.#uncollected.keep(service, result);
    this.shared.context.willWaitFor(result);
    const problem = 'is built asynchronously. Use getAsync(), or "eager: true" and start().';
    throw new Failure('async-service', result.innermost.node, problem);
  }

  /** What was built in a scope keeps to that scope. What was not follows the current one. */
  #lazyOf({ kind, node, as }: LazyDependency, lifetime: Lifetime): unknown {
    const { context } = this.shared;
    const service = this.catalog.of(node);
    const scope = lifetime === context.root ? undefined : lifetime;
    const get = (): unknown => this.get(service, node.id, scope);
    const getAsync = (): Promise<unknown> => this.getAsync(service, node.id, scope);
    if (as === 'proxy') return forwardTo(get);
    if (as !== 'promise') return kind === 'lazy' ? get : getAsync;
    // Its owner does not wait for it, so it may need that owner.
    const promise = context.detached(() => Promise.resolve().then(getAsync));
    promise.catch(ignore);
    return promise;
  }

  *#fallBack(node: ServiceNode, build: Build): Steps<unknown> {
    const service = this.catalog.of(node);
    const importing = this.importer.importSoonest(service);
    if (importing) yield* build.wait(importing);
    const result = this.binder.bind(service)();
    if (isUnfinished(result)) {
      this.#willFallBackOn(result, build);
      yield [result];
    }
    return unbox(result);
  }

  /** A fallback is chosen late, so it can close a loop. A resolution's own transients are no loop in themselves. */
  #willFallBackOn(fallback: Build, failed: Build): void {
    if (fallback.resolution !== failed.resolution) this.shared.context.willWaitFor(fallback);
    else for (const inner of fallback.waitsOn) this.#willFallBackOn(inner, failed);
  }

  #checkOpen({ node }: Service, scope: Lifetime | undefined): void {
    const what = this.shared.context.root.isClosed ? 'container' : scope?.isClosed ? 'scope' : undefined;
    if (what) throw new Failure('disposed', node, `was asked for after its ${what} had been disposed.`);
  }
}
