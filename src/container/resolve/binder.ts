import { isPromise } from '../../data/promises.js';
import type { Bridge } from '../../inversify/bridge.js';
import type { ExternalRequest } from '../../inversify/user-bindings.js';
import { fallbackOf, outsideScopeOf, type ServiceNode } from '../../wiring/wiring.js';
import type { Builder } from '../build/builder.js';
import { runBuild } from '../build/run-build.js';
import { runResolution } from '../build/run-resolution.js';
import type { Shared } from '../build/shared.js';
import { type Factory, Kernel } from '../kernel/kernel.js';
import { box, type Result } from '../state/box.js';
import { type Build, isUnfinished, type Steps } from '../state/build.js';
import { Failure } from '../state/failure.js';
import type { Lifetime } from '../state/lifetime.js';
import type { Resolution } from '../state/resolution.js';
import type { Service } from '../state/service.js';
import type { Catalog } from './catalog.js';

type Resolve = () => Result;

/** Gives each imported service its binding in the kernel, and its `resolve`, which applies its scope. */
export class Binder {
  /** What `'@container'` gives. */
  container: unknown;
  readonly #kernel = new Kernel();
  #slotCount = 0;

  constructor(
    private readonly shared: Shared,
    private readonly catalog: Catalog,
    private readonly builder: Builder,
    private readonly bridge: Bridge,
  ) {}

  /** Binds a service after all that it needs. */
  bind(service: Service): Resolve {
    if (service.resolve) return service.resolve;
    const dependencies = service.node.injected.map(({ to }) => this.catalog.of(to));
    const resolvers = dependencies.map((dependency) => this.bind(dependency));
    noteTraits(service, dependencies);
    service.handlers = this.bridge.takeHandlers(service.node, service.target?.value);
    return (service.resolve = this.#bindOne(service, dependencies, resolvers));
  }

  /** Slots are numbered as they are needed, so a scope's array stays as small as its work. */
  slotOf(service: Service): number {
    if (service.slot === -1) service.slot = this.#slotCount++;
    return service.slot;
  }

  /** A request service: what the scope's slot holds, built now if it is empty. */
  fromScope(service: Service, lifetime: Lifetime): Result {
    const { node, slot, build } = service;
    const { slots } = lifetime;
    if (!slots) {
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
    lifetime.expectHooksOf(node.definition);
    const result = (slots[slot] = this.#resolveIn(lifetime, node, build));
    if (isUnfinished(result)) emptyOnFailure(result, slots, slot);
    return result;
  }

  #bindOne(service: Service, dependencies: readonly Service[], resolvers: readonly Resolve[]): Resolve {
    const { node, scope } = service;
    if (node.origin === 'given') return this.#bindConstant(service, node.value);
    if (node.origin === 'container') return this.#bindConstant(service, this.container);
    if (node.origin === 'external') return this.#bindFunction(service, this.#fromBridge(node));
    if (scope === 'singleton') return this.#bindSingleton(service, dependencies, resolvers);
    if (scope === 'request') return this.#bindRequestService(service, resolvers);
    if (this.builder.isPlain(service))
      return this.#bindFunction(service, this.builder.inline(service, resolvers));
    const factory: Factory = (...injected) => this.builder.build(service, injected);
    this.#kernel.bindTransient(service.key, factory, keysOf(dependencies));
    return () => this.#kernel.get(service.key);
  }

  #bindSingleton(service: Service, dependencies: readonly Service[], resolvers: readonly Resolve[]): Resolve {
    const { context } = this.shared;
    const { node, key } = service;
    // The kernel injects before it calls, and a transient must be built later: inside the resolution that will own it.
    const isInjected = dependencies.every(({ scope }) => scope === 'singleton');
    const keys = isInjected ? keysOf(dependencies) : [];
    const factory: Factory = (...injected) => {
      const build = (): Result =>
        this.builder.build(service, isInjected ? injected : resolvers.map((resolve) => resolve()));
      const result = context.outsideScope(() => this.#resolveIn(context.root, node, build));
      // The kernel would keep a failed build for good.
      if (isUnfinished(result)) {
        result.onFailed(() => {
          this.#kernel.unbind(key);
          this.#kernel.bindSingleton(key, factory, keys);
        });
      }
      return result;
    };
    this.#kernel.bindSingleton(key, factory, keys);
    return () => this.#kernel.get(key);
  }

  #bindRequestService(service: Service, resolvers: readonly Resolve[]): Resolve {
    const { context } = this.shared;
    const { node } = service;
    const outside = outsideScopeOf(node);
    this.slotOf(service);
    if (node.definition.implementation.kind !== 'provided')
      service.build = this.builder.inline(service, resolvers);
    service.outsideScope = outside && this.catalog.of(outside);
    const resolveOutside = service.outsideScope && this.bind(service.outsideScope);
    return this.#bindFunction(service, () => {
      const { lifetime } = context.current as Resolution;
      return resolveOutside && !lifetime.slots ? resolveOutside() : this.fromScope(service, lifetime);
    });
  }

  #bindConstant(service: Service, value: unknown): Resolve {
    const result = box(value);
    return this.#bindFunction(service, () => result);
  }

  /** For a service that needs nothing injected. Whoever has `resolve` need not go through the kernel. */
  #bindFunction({ key }: Service, resolve: Resolve): Resolve {
    this.#kernel.bindTransient(key, resolve, []);
    return resolve;
  }

  #fromBridge(node: ServiceNode): Resolve {
    const { bridge } = this;
    function* steps(build: Build): Steps<unknown> {
      const fetched = bridge.fetch(node.value as ExternalRequest);
      return ((isPromise(fetched) ? yield* build.wait(fetched) : fetched) as { value: unknown }).value;
    }
    return () => runBuild(this.shared, node, true, steps);
  }

  #resolveIn(lifetime: Lifetime, node: ServiceNode, build: Resolve): Result {
    if (lifetime.isClosed)
      throw new Failure('disposed', node, 'cannot be built: its container or scope is disposed.');
    return runResolution(this.shared, this.shared.context.open(node, lifetime), build, lifetime);
  }
}

function keysOf(services: readonly Service[]): symbol[] {
  return services.map(({ key }) => key);
}

function emptyOnFailure(build: Build, slots: Result[], slot: number): void {
  build.onFailed(() => (slots[slot] = undefined));
}

/** What follows for a service from its dependencies. */
function noteTraits(service: Service, dependencies: readonly Service[]): void {
  const { node, scope } = service;
  const {
    origin,
    deferred,
    definition: { implementation },
  } = node;
  const mayNeedScope = (): boolean =>
    fallbackOf(node) !== undefined ||
    origin === 'external' ||
    dependencies.some(({ usesScope }) => usesScope);
  service.usesScope = scope === 'request' || (scope === 'transient' && mayNeedScope());
  const scoped = dependencies.filter(({ usesScope }) => usesScope);
  service.worksOutsideScope =
    scope === 'request'
      ? outsideScopeOf(node) !== undefined
      : scoped.length > 0 && scoped.every(({ worksOutsideScope }) => worksOutsideScope);
  service.asksLater =
    origin === 'container' ||
    deferred.some(({ kind }) => kind !== 'outsideScope') ||
    dependencies.some(({ asksLater }) => asksLater);
  service.usesBridge = origin === 'external' || dependencies.some(({ usesBridge }) => usesBridge);
  const isWholeAlias =
    implementation.kind === 'alias' && !(implementation.value as { member?: unknown } | undefined)?.member;
  service.isShared =
    scope === 'singleton' || (isWholeAlias && dependencies.every(({ isShared }) => isShared));
}
