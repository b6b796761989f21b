import { forwardTo } from '../../data/forward-to.js';
import { ignore } from '../../data/promises.js';
import { pathToCaptive } from '../../wiring/checks/captives.js';
import type { LazyDependency, ServiceNode } from '../../wiring/wiring.js';
import type { LazyDependencies } from '../build/target-run.js';
import { unbox } from '../state/box.js';
import { type Build, isUnfinished, type Steps } from '../state/build.js';
import type { Context } from '../state/context.js';
import type { Lifetime } from '../state/lifetime.js';
import { ScopeSet } from '../state/scope-set.js';
import type { Resolve, Service } from '../state/service.js';
import type { Catalog } from './catalog.js';
import type { Importer } from './importer.js';

/** The part of the resolver that these calls go back to. */
interface Getter {
  get(service: Service, id: string, scope: Lifetime | undefined): unknown;
  getAsync(service: Service, id: string, scope: Lifetime | undefined): Promise<unknown>;
  link(service: Service): Resolve;
}

/** `$lazy` references and fallbacks: the two ways in which a service gets another after its own build has begun. */
export class LazyGetter implements LazyDependencies {
  constructor(
    private readonly context: Context,
    private readonly catalog: Catalog,
    private readonly importer: Importer,
    private readonly resolver: Getter,
  ) {}

  /**
   * A request service always asks its own scope, and a singleton asks the scope that is current. A service of a named
   * scope asks its own set for whatever it could have been injected with, and the current scope for the rest.
   */
  lazyOf({ kind, node, as }: LazyDependency, lifetime: Lifetime): unknown {
    const { context, resolver } = this;
    const service = this.catalog.of(node);
    const isOwn = lifetime instanceof ScopeSet ? !pathToCaptive(lifetime.member, node) : !lifetime.isRoot;
    const scope = isOwn ? lifetime : undefined;
    const get = (): unknown => resolver.get(service, node.id, scope);
    const getAsync = (): Promise<unknown> => resolver.getAsync(service, node.id, scope);
    if (as === 'proxy') return forwardTo(get);
    if (as !== 'promise') return kind === 'lazy' ? get : getAsync;
    // The service that holds the promise does not wait for it, so the promised service may depend on the holder.
    const promise = context.detached(() => Promise.resolve().then(getAsync));
    promise.catch(ignore);
    return promise;
  }

  *fallBack(node: ServiceNode, build: Build): Steps<unknown> {
    const service = this.catalog.of(node);
    const importing = this.importer.importSoonest(service);
    if (importing) yield* build.wait(importing);
    const result = this.resolver.link(service)();
    if (isUnfinished(result)) {
      this.#checkForLoop(result, build);
      yield [result];
    }
    return unbox(result);
  }

  /** Throws if the fallback is waiting for the build that failed. For a transient fallback, look at what it waits for. */
  #checkForLoop(fallback: Build, failed: Build): void {
    if (fallback.resolution !== failed.resolution) this.context.willWaitFor(fallback);
    else for (const inner of fallback.waitsOn) this.#checkForLoop(inner, failed);
  }
}
