import { hasThen } from '../../data/promises.js';
import { callTarget } from '../../targets/call-target.js';
import type { LazyDependency, ServiceNode } from '../../wiring/wiring.js';
import { findDisposeMethod } from '../hooks/claims.js';
import { Box, type Result, unbox } from '../state/box.js';
import { type Build, isUnfinished, type Steps } from '../state/build.js';
import { type Inputs, materializeArguments } from '../state/inputs.js';
import type { Resolution } from '../state/resolution.js';
import { ScopeSet } from '../state/scope-set.js';
import type { ImportedTarget, Resolve, Service } from '../state/service.js';
import { canInline, generateCall } from './inline.js';
import { createPartial } from './partial.js';
import { hasLaterHooks } from './resources.js';
import { reread } from './reread.js';
import { runBuild } from './run.js';
import type { Shared } from './shared.js';
import { type Called, type LazyDependencies, TargetRun } from './target-run.js';

/** Makes new instances. It knows nothing of scopes or caches, which are the resolver's job. */
export class Builder {
  constructor(
    private readonly shared: Shared,
    private readonly lazies: LazyDependencies,
  ) {}

  /** Gives the function that resolves a service's dependencies, in order, and builds a new instance from them. */
  builderOf(service: Service, dependencies: readonly Resolve[]): Resolve {
    const { events, failures } = this.shared;
    const { node, target } = service;
    const resolveAll = (): Result[] => dependencies.map((resolve) => resolve());
    if (!target || service.literalsToReread || !isPlain(service))
      return () => this.#inSteps(service, resolveAll());
    // A singleton is built once, so generating code for it would not pay.
    if (service.scope === 'singleton' || !canInline(node, target)) {
      return () => this.#inOneCall(service, resolveAll());
    }
    return generateCall(target, dependencies, {
      id: node.id,
      events: events.listener && events,
      build: (results) => this.#inOneCall(service, results),
      finish: (results, instance, since = 0) => this.#finish(service, results, instance, since),
      fail: (thrown) => failures.from(thrown, node),
    });
  }

  #inOneCall(service: Service, results: Result[]): Result {
    if (results.some(isUnfinished)) return this.#inSteps(service, results);
    const { node } = service;
    const target = service.target as ImportedTarget;
    const dependencies = results.map(unbox);
    const since = this.shared.events.now();
    let instance: unknown;
    try {
      const args = materializeArguments(node.definition.args, this.#inputsOf(node, dependencies));
      instance = callTarget(target, target.kind, args);
    } catch (thrown) {
      throw this.shared.failures.from(thrown, node);
    }
    return this.#finish(service, results, instance, since);
  }

  /** An instance that may be a promise, or has something to release, needs the rest of the steps after all. */
  #finish(service: Service, dependencies: Result[], instance: unknown, since: number): Result {
    if (hasThen(instance) || findDisposeMethod(instance)) {
      return this.#inSteps(service, dependencies, { instance, since });
    }
    this.shared.events.emit('built', service.node.id, since);
    return instance === undefined ? new Box(instance) : instance;
  }

  #inSteps(service: Service, dependencies: Result[], called?: Called): Result {
    return runBuild(this.shared, service.node, service.hasLazyDependencies, (build, resolution) =>
      this.#steps(service, dependencies, build, resolution, called),
    );
  }

  *#steps(
    service: Service,
    dependencies: Result[],
    build: Build,
    resolution: Resolution,
    called?: Called,
  ): Steps<unknown> {
    const unfinished = dependencies.filter(isUnfinished);
    if (unfinished.length > 0) yield unfinished;
    const inputs = this.#inputsOf(service.node, dependencies.map(unbox));
    if (service.literalsToReread && resolution.lifetime instanceof ScopeSet) {
      inputs.reread = yield* reread(service.literalsToReread, resolution.lifetime, build);
    }
    const run = new TargetRun(this.shared, service, inputs, this.lazies);
    if (service.node.definition.partial) return createPartial(this.shared, service, inputs, resolution, run);
    return yield* run.steps({ build, resolution, called });
  }

  #inputsOf(node: ServiceNode, dependencies: readonly unknown[]): Inputs {
    const { lifetime } = this.shared.context.current as Resolution;
    let lazies: Map<LazyDependency, unknown> | undefined;
    const lazyOf = (leaf: LazyDependency): unknown => {
      lazies ??= new Map();
      if (!lazies.has(leaf)) lazies.set(leaf, this.lazies.lazyOf(leaf, lifetime));
      return lazies.get(leaf);
    };
    return { node, dependencies, lazyOf };
  }
}

/** True for most services: one call of the target builds them, with no hook or policy. */
function isPlain({ node, disposeHooks, handlers, hasLazyDependencies }: Service): boolean {
  const { partial, policy, properties, calls } = node.definition;
  if (handlers || hasLazyDependencies || (partial ?? policy) || hasLaterHooks(node)) return false;
  return (
    disposeHooks.length === 0 && !calls?.length && (!properties || Reflect.ownKeys(properties).length === 0)
  );
}
