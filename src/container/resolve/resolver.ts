import { isPromise } from '../../data/promises.js';
import type { Bridge } from '../../inversify/bridge.js';
import type { ExternalRequest } from '../../inversify/user-bindings.js';
import { outsideScopeOf, scopeKeyOf, type ServiceNode } from '../../wiring/wiring.js';
import { Builder } from '../build/builder.js';
import { findLiteralsToReread } from '../build/reread.js';
import { buildFor, runBuild, runResolution } from '../build/run.js';
import type { Shared } from '../build/shared.js';
import { Kernel } from '../kernel/kernel.js';
import type { NamedScopes } from '../named-scopes/named-scopes.js';
import { Box, box, type Result, unbox } from '../state/box.js';
import { type Build, isUnfinished, type Steps } from '../state/build.js';
import { Failure } from '../state/failure.js';
import type { Lifetime } from '../state/lifetime.js';
import type { Resolution } from '../state/resolution.js';
import { ScopeSet } from '../state/scope-set.js';
import type { Resolve, Service } from '../state/service.js';
import type { Catalog } from './catalog.js';
import type { Importer } from './importer.js';
import { LazyGetter } from './lazy-getter.js';
import { Uncollected } from './uncollected.js';

/**
 * Answers `get` and `getAsync`: it imports a service's targets, links the service to its dependencies, and gives the
 * instance that the service's scope calls for.
 *
 * `id` is the name that the caller used, which for a decorated service is not its own.
 * `scope` is the scope that was asked, or `undefined` if the container was.
 */
export class Resolver {
  /** What `'@container'` gives in the module with this namespace, or in the app for `''`. */
  containerOf: (namespace: string) => unknown = () => undefined;
  readonly #kernel = new Kernel<Resolve>();
  readonly #builder: Builder;
  readonly #uncollected: Uncollected;

  constructor(
    private readonly shared: Shared,
    private readonly catalog: Catalog,
    private readonly importer: Importer,
    private readonly bridge: Bridge,
    private readonly namedScopes: NamedScopes | undefined,
  ) {
    this.#builder = new Builder(shared, new LazyGetter(shared.context, catalog, importer, this));
    this.#uncollected = new Uncollected(shared);
  }

  get(service: Service, id: string, scope: Lifetime | undefined): unknown {
    try {
      this.#checkOpen(service, scope);
      if (!service.resolve) this.importer.importNow(service);
      const result = this.#resolve(service, scope);
      return result instanceof Box ? this.#valueNow(service, id, result) : result;
    } catch (thrown) {
      throw this.shared.failures.errorFor(thrown, service.node, id);
    }
  }

  async getAsync(service: Service, id: string, scope: Lifetime | undefined): Promise<unknown> {
    return (await this.getSoonest(service, id, scope)).value;
  }

  /** The instance if it is ready now, and otherwise a promise of it. It is boxed, in case it has a `then` method. */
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

  /** {@link getSoonest}, for a caller that turns a `Failure` into an error of its own. */
  resolveSoonest(service: Service, scope: Lifetime | undefined): Box | Promise<Box> {
    this.#checkOpen(service, scope);
    const importing = this.importer.importSoonest(service);
    if (importing) return importing.then(() => this.resolveSoonest(service, scope));
    const result = this.#resolve(service, scope);
    return isUnfinished(result) ? this.shared.context.waitFor(result) : new Box(unbox(result));
  }

  /** Has the kernel link an imported service to its dependencies, and gives the service's `resolve` function. */
  link(service: Service): Resolve {
    return service.resolve ?? this.#kernel.get(this.#bind(service));
  }

  #bind(service: Service): symbol {
    if (service.key) return service.key;
    const { node } = service;
    const dependencies = node.injected.map(({ to }) => this.catalog.of(to));
    const keys = dependencies.map((dependency) => this.#bind(dependency));
    service.inheritFrom(dependencies);
    service.handlers = this.bridge.takeHandlers(node, service.target?.value);
    const create = (injected: Resolve[]): Resolve =>
      (service.resolve = this.#createResolve(service, injected));
    return (service.key = this.#kernel.bind(node.id, keys, create));
  }

  /** The function that applies a service's scope. Its dependents call it for their arguments. */
  #createResolve(service: Service, dependencies: readonly Resolve[]): Resolve {
    const { context } = this.shared;
    const { node, scope } = service;
    if (node.origin === 'external') return () => this.#fromBridge(node);
    if (node.origin === 'given' || node.origin === 'container') {
      const value =
        node.origin === 'given' ? node.value : this.containerOf((node.value as string | undefined) ?? '');
      const result = service.keep(box(value), context.root);
      return () => result;
    }
    if (this.namedScopes && scope !== 'singleton' && scope !== 'request') {
      service.literalsToReread = findLiteralsToReread(node);
    }
    const build = this.#builder.builderOf(service, dependencies);
    if (scope === 'transient') return build;
    if (scope === 'singleton') {
      return () => (service.result === undefined ? this.#buildSingleton(service, build) : service.result);
    }
    if (this.namedScopes && scope !== 'request') return this.#inNamedScope(service, build, this.namedScopes);

    this.catalog.assignSlot(service);
    if (node.definition.implementation.kind !== 'provided') service.build = build;
    const outside = outsideScopeOf(node);
    service.outsideScope = outside && this.catalog.of(outside);
    return () => {
      const { lifetime } = context.current as Resolution;
      if (service.outsideScope && isOutsideScope(service, lifetime)) return this.link(service.outsideScope)();
      return this.#fromScope(service, lifetime);
    };
  }

  #inNamedScope(service: Service, build: Resolve, namedScopes: NamedScopes): Resolve {
    const { context } = this.shared;
    const keyNode = scopeKeyOf(service.node);
    const key = (service.scopeKey = keyNode && this.catalog.of(keyNode));
    const keyOf = key && ((request: Lifetime): Result => this.#resolve(key, request));
    const resolveIn = (service.resolveIn = namedScopes.resolverOf(service, build, keyOf));
    return () => resolveIn((context.current as Resolution).lifetime);
  }

  #resolve(service: Service, scope: Lifetime | undefined): Result {
    const resolve = this.link(service);
    return service.usesBridge
      ? this.#runInInversifyRequest(service, scope, resolve)
      : this.#run(service, scope, resolve);
  }

  // This is a method of its own because its closure would otherwise be allocated for every `get`.
  #runInInversifyRequest(service: Service, scope: Lifetime | undefined, resolve: Resolve): Result {
    return this.bridge.inOneRequest(() => this.#run(service, scope, resolve));
  }

  /** Resolves the service that was asked for. No resolution is running yet, so this finds the scope to use. */
  #run(service: Service, scope: Lifetime | undefined, resolve: Resolve): Result {
    const { context } = this.shared;
    if (service.scope === 'singleton') return resolve();

    const current = scope ?? (service.usesScope ? context.lifetime() : context.root);
    // A timer may outlive its request, and then its scope is current but no longer open.
    const lifetime = current.isClosed && service.worksOutsideScope ? context.root : current;
    if (service.outsideScope && isOutsideScope(service, lifetime))
      return this.#resolve(service.outsideScope, undefined);
    this.#checkOpen(service, lifetime);
    if (service.scope === 'request') return this.#fromScope(service, lifetime);
    if (service.resolveIn) return service.resolveIn(lifetime);

    // A transient belongs to the request scope that was asked for it, and otherwise to the caller.
    const owner = scope?.slots && scope;
    const result =
      this.#uncollected.collect(service, lifetime, owner) ??
      runResolution(this.shared, context.open(service.node, lifetime), resolve, owner);
    if (service.isShared && !isUnfinished(result)) service.keep(result, context.root);
    return result;
  }

  #buildSingleton(service: Service, build: Resolve): Result {
    const { context, tracing } = this.shared;
    const { node } = service;
    const run = (): Result => context.outsideScope(() => buildFor(this.shared, context.root, node, build));
    return service.keep(tracing ? tracing.span('build', node.id, run) : run(), context.root);
  }

  /** A request service: what the scope's slot holds, built now if the slot is empty. */
  #fromScope({ node, slot, build }: Service, lifetime: Lifetime): Result {
    const { slots } = lifetime;
    if (!slots) {
      if (isKeyOf(lifetime, node)) return lifetime.key;
      const problem =
        'has the request scope, and no scope is open. Use createScope(), runInScope() or scopePerRequest().';
      throw new Failure('no-scope', node, problem);
    }
    if (slots[slot] !== undefined) return slots[slot];
    if (!build) {
      const problem =
        "is provided by code, and this scope was opened without it. Pass it in the scope's values.";
      throw new Failure('build-failed', node, problem);
    }
    if (lifetime.outcome?.released?.has(node)) {
      throw new Failure('disposed', node, 'was disposed when its request had been answered.');
    }
    lifetime.expectHooksOf(node.definition);
    const result = (slots[slot] = buildFor(this.shared, lifetime, node, build));
    if (isUnfinished(result)) emptyOnFailure(result, slots, slot);
    return result;
  }

  #fromBridge(node: ServiceNode): Result {
    const { bridge } = this;
    return runBuild(this.shared, node, true, function* (build): Steps<unknown> {
      const fetched = bridge.fetch(node.value as ExternalRequest);
      return ((isPromise(fetched) ? yield* build.wait(fetched) : fetched) as { value: unknown }).value;
    });
  }

  /** Unboxes a result for `get`, which cannot wait for an unfinished build. */
  #valueNow(service: Service, id: string, result: Box): unknown {
    if (!isUnfinished(result)) return result.value;
    if (service.scope === 'transient') this.#uncollected.keep(service, result);
    this.shared.context.willWaitFor(result);
    const problem = `is built asynchronously. ${adviceForAsync(service, id)}`;
    throw new Failure('async-service', result.innermost.node, problem);
  }

  #checkOpen({ node }: Service, scope: Lifetime | undefined): void {
    const what = this.shared.context.root.isClosed ? 'container' : scope?.isClosed ? 'scope' : undefined;
    if (what) throw new Failure('disposed', node, `was asked for after its ${what} had been disposed.`);
  }
}

/** A set of a named scope is outside any request, but it has the value of one request service: its key. */
function isKeyOf(lifetime: Lifetime, node: ServiceNode): lifetime is ScopeSet {
  return lifetime instanceof ScopeSet && scopeKeyOf(lifetime.member) === node;
}

function isOutsideScope({ node }: Service, lifetime: Lifetime): boolean {
  return !lifetime.slots && !isKeyOf(lifetime, node);
}

function emptyOnFailure(build: Build, slots: Result[], slot: number): void {
  build.onFailed(() => (slots[slot] = undefined));
}

/** It offers `get` after the wait, because `getAsync` is the wrong way to take an instance that has a `then` method. */
function adviceForAsync({ scope, isShared }: Service, id: string): string {
  if (scope === 'transient' && !isShared) return `Use getAsync('${id}').`;
  const advice = `Await getAsync('${id}') first, and then get('${id}') gives it.`;
  return scope === 'singleton' ? `${advice} Or give "${id}" "eager: true", and await start().` : advice;
}
