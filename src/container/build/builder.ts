import { hasThen } from '../../data/promises.js';
import { callTarget } from '../../targets/call-target.js';
import type { Dependency, LazyDependency, ServiceNode } from '../../wiring/wiring.js';
import { findDisposeMethod } from '../hooks/claims.js';
import { Box, type Result, unbox } from '../state/box.js';
import { type Build, isUnfinished, type Steps } from '../state/build.js';
import { type Inputs, materializeArguments } from '../state/inputs.js';
import type { Lifetime } from '../state/lifetime.js';
import type { Resolution } from '../state/resolution.js';
import type { ImportedTarget, Service } from '../state/service.js';
import { canGenerateCode, generateCall } from './inline.js';
import { createPartial } from './partial.js';
import { runBuild } from './run-build.js';
import type { Shared } from './shared.js';
import { type FallBack, TargetRun } from './target-run.js';

/** How a built service asks for another. Each of these begins again at the top, as a `get` does. */
export interface Later {
  /** The function, promise or proxy that a `$lazy` is, for a service that lives in `lifetime`. */
  lazyOf: (leaf: LazyDependency, lifetime: Lifetime) => unknown;
  fallBack: FallBack;
}

/** Builds a service from the results of its dependencies. */
export class Builder {
  constructor(
    private readonly shared: Shared,
    private readonly later: Later,
  ) {}

  /** True for most services: one call builds them, with no hook, policy or event. */
  isPlain({ node, target, disposeHooks, handlers, asksLater }: Service): boolean {
    const { partial, policy, start, stop, onSuccess, onFailure, properties, calls } = node.definition;
    if (!target || handlers || asksLater || this.shared.events.listener) return false;
    if (partial ?? policy ?? start ?? stop ?? onSuccess ?? onFailure) return false;
    return (
      disposeHooks.length === 0 && !calls?.length && (!properties || Reflect.ownKeys(properties).length === 0)
    );
  }

  build(service: Service, dependencies: Result[]): Result {
    return this.isPlain(service)
      ? this.#inOneCall(service, dependencies)
      : this.#inSteps(service, dependencies);
  }

  /** A function that resolves the dependencies itself, and then builds. A tree of these never enters the kernel. */
  inline(service: Service, resolvers: readonly (() => Result)[]): () => Result {
    const { node, target } = service;
    if (
      !target ||
      target.kind === 'value' ||
      !this.isPlain(service) ||
      !takesItsDependencies(node) ||
      !canGenerateCode()
    ) {
      return () =>
        this.build(
          service,
          resolvers.map((resolve) => resolve()),
        );
    }
    return generateCall(target, resolvers, {
      build: (dependencies) => this.#inOneCall(service, dependencies),
      finish: (dependencies, instance) => this.#finish(service, dependencies, instance),
      fail: (thrown) => this.shared.failures.from(thrown, node),
    });
  }

  #inOneCall(service: Service, results: Result[]): Result {
    if (results.some(isUnfinished)) return this.#inSteps(service, results);
    const { node } = service;
    const target = service.target as ImportedTarget;
    const dependencies = results.map(unbox);
    let instance: unknown;
    try {
      const args = materializeArguments(node.definition.args, this.#inputsOf(node, dependencies));
      instance = callTarget(target, target.kind, args);
    } catch (thrown) {
      throw this.shared.failures.from(thrown, node);
    }
    return this.#finish(service, results, instance);
  }

  /** What one call gave needs the steps after all if it may be a promise, or has something to release. */
  #finish(service: Service, dependencies: Result[], instance: unknown): Result {
    if (instance === undefined) return new Box(instance);
    return hasThen(instance) || findDisposeMethod(instance)
      ? this.#inSteps(service, dependencies, { instance })
      : instance;
  }

  #inSteps(service: Service, dependencies: Result[], called?: { instance: unknown }): Result {
    return runBuild(this.shared, service.node, service.asksLater, (build, resolution) =>
      this.#steps(service, dependencies, build, resolution, called),
    );
  }

  *#steps(
    service: Service,
    dependencies: Result[],
    build: Build,
    resolution: Resolution,
    called?: { instance: unknown },
  ): Steps<unknown> {
    const unfinished = dependencies.filter(isUnfinished);
    if (unfinished.length > 0) yield unfinished;
    const inputs = this.#inputsOf(service.node, dependencies.map(unbox));
    const run = new TargetRun(this.shared, service, inputs, this.later.fallBack);
    if (service.node.definition.partial) return createPartial(this.shared, service, inputs, resolution, run);
    return yield* run.steps({ build, resolution, called });
  }

  #inputsOf(node: ServiceNode, dependencies: readonly unknown[]): Inputs {
    const { lifetime } = this.shared.context.current as Resolution;
    let lazies: Map<LazyDependency, unknown> | undefined;
    const lazyOf = (leaf: LazyDependency): unknown => {
      lazies ??= new Map();
      if (!lazies.has(leaf)) lazies.set(leaf, this.later.lazyOf(leaf, lifetime));
      return lazies.get(leaf);
    };
    return { node, dependencies, lazyOf };
  }
}

function takesItsDependencies({ definition: { args = [] }, injected }: ServiceNode): boolean {
  const isDependency = (arg: unknown, index: number): boolean => {
    const leaf = Object(arg) as Partial<Dependency>;
    return leaf.kind === 'dependency' && leaf.index === index && !leaf.member;
  };
  return Array.isArray(args) && args.length === injected.length && args.every(isDependency);
}
