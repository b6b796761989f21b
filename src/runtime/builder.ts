import { isPromise } from '../data/promises.js';
import { hasThen } from '../data/promises.js';
import { callTarget } from '../modules/call-target.js';
import type { Dependency, LazyDependency, ServiceNode } from '../wiring/wiring.js';
import { Box, box, unbox } from './box.js';
import { Build, type BuildHost, isUnfinished, type Steps } from './build.js';
import type { Context } from './context.js';
import { type Disposer, findDisposeMethod } from './disposer.js';
import type { Failure } from './failure.js';
import { generateFactory, type SlowPaths } from './generated-code.js';
import type { Factory, Kernel } from './kernel/kernel.js';
import { type Inputs, materializeArguments } from './materialize.js';
import { type Lifetime, Owner } from './owner.js';
import { createPartial, type PartialHost } from './partial.js';
import type { Recipe } from './recipe.js';
import { type RunHost, TargetRun } from './target-run.js';

export interface BuilderHost extends RunHost {
  context: Context;
  kernel: Kernel;
  makeLazy(leaf: LazyDependency, lifetime: Lifetime): () => unknown;
  /** The instance or a promise of it, with failures as the errors that callers see. */
  deliver(node: ServiceNode, produce: () => unknown): unknown;
}

/** Makes the factories that the kernel calls with a service's dependencies. */
export class Builder implements BuildHost {
  constructor(private readonly host: BuilderHost) {}

  factoryFor(recipe: Recipe, needs: readonly Recipe[]): Factory {
    const { node, target } = recipe;
    const { scope, args, partial, policy, properties = {}, calls = [] } = node.definition;
    const hasSteps =
      partial ?? policy ?? Reflect.ownKeys(properties).length + calls.length + recipe.disposeHooks.length > 0;
    if (!target || hasSteps || scope === 'singleton' || recipe.reachesBack || this.host.events.listener) {
      return (...dependencies) => this.#build(recipe, dependencies);
    }

    // Most transients and request services are one call, and need no `Build` unless their result does.
    recipe.mayBox = scope !== 'transient';
    const passesDependencies = takesExactlyItsDependencies(node);
    const slow: SlowPaths = {
      build: (...dependencies) => {
        if (!unboxAll(dependencies)) return this.#build(recipe, dependencies);
        let result: unknown;
        try {
          const values = passesDependencies
            ? dependencies
            : materializeArguments(args, this.#inputs(node, dependencies));
          result = callTarget(target, target.kind, values);
        } catch (thrown) {
          throw slow.fail(thrown);
        }
        return slow.finish(dependencies, result);
      },
      finish: (dependencies, result) =>
        hasThen(result) || findDisposeMethod(result) ? this.#build(recipe, dependencies, { result }) : result,
      fail: (thrown) => this.toFailure(thrown, node),
    };
    const canGenerate = passesDependencies && target.kind !== 'value' && this.host.kernel.generatesCode;
    return canGenerate ? generateFactory(target, needs, slow) : slow.build;
  }

  /** The factory of a binding from `modules` or `parent`. `fetch` gives the instance or a promise of it. */
  externalFactory(node: ServiceNode, fetch: () => unknown): Factory {
    function* steps(build: Build): Steps<unknown> {
      const result = fetch();
      return unbox(isPromise(result) ? yield* build.wait(result) : result);
    }
    return () => this.#run(node, true, steps);
  }

  enter<T>(owner: Owner, step: () => T): T {
    return this.host.context.enter(owner, step);
  }

  toFailure(thrown: unknown, node: ServiceNode): Failure {
    return this.host.failures.from(thrown, node);
  }

  #build(recipe: Recipe, dependencies: unknown[], begun?: { result: unknown }): unknown {
    recipe.mayBox = true;
    return this.#run(recipe.node, recipe.reachesBack, (build) =>
      this.#steps(recipe, dependencies, build, begun),
    );
  }

  *#steps(recipe: Recipe, carried: unknown[], build: Build, begun?: { result: unknown }): Steps<unknown> {
    const unfinished = carried.filter(isUnfinished);
    if (unfinished.length > 0) yield unfinished;
    const inputs = this.#inputs(recipe.node, carried.map(unbox));
    if (recipe.node.definition.partial) {
      return createPartial(
        recipe,
        inputs,
        build.owner,
        this.#partialHost(recipe, inputs, build.owner.lifetime),
      );
    }
    const run = new TargetRun(this.host, recipe, inputs, build);
    run.begun = begun;
    return yield* run.steps();
  }

  /** Gives what the kernel can carry: the instance, boxed if need be, or the build if it has to wait. */
  #run(node: ServiceNode, isFollowed: boolean, steps: (build: Build) => Steps<unknown>): unknown {
    const { context } = this.host;
    const build = new Build(node, context.owner as Owner, this);
    if (isFollowed) context.follow(build, () => build.run(steps(build)));
    else build.run(steps(build));
    if (build.failure) throw build.failure;
    return build.state === 'pending' ? build : box(build.value);
  }

  #inputs(node: ServiceNode, dependencies: readonly unknown[]): Inputs {
    const { lifetime } = this.host.context.owner as Owner;
    let lazies: Map<LazyDependency, () => unknown> | undefined;
    const lazyOf = (leaf: LazyDependency): (() => unknown) => {
      const lazy = lazies?.get(leaf) ?? this.host.makeLazy(leaf, lifetime);
      (lazies ??= new Map()).set(leaf, lazy);
      return lazy;
    };
    return { node, dependencies, lazyOf };
  }

  #partialHost(recipe: Recipe, inputs: Inputs, lifetime: Lifetime): PartialHost {
    const { host } = this;
    const { node } = recipe;
    return {
      deliver: (produce) => host.deliver(node, produce),
      call: (makeArguments, keeper) => {
        const owner = new Owner(node, lifetime, host.context.caller());
        const steps = (build: Build): Steps<unknown> =>
          Object.assign(new TargetRun(host, recipe, inputs, build), { makeArguments }).steps();
        const keep = (): void => {
          owner.close();
          for (const resource of owner.take()) keeper?.add(resource);
        };
        const run = (): unknown =>
          settleOwner(owner, () => this.#run(node, recipe.reachesBack, steps), keep, host);
        // What a singleton caches outlives the request that first asks for it.
        return keeper && lifetime === host.context.root ? host.context.outsideScope(run) : run();
      },
    };
  }
}

/** Runs `resolve` for `owner`. On success, now or later, it calls `keep`; on failure, it releases what was built. */
export function settleOwner(
  owner: Owner,
  resolve: () => unknown,
  keep: (owner: Owner) => void,
  { context, disposer }: Pick<BuilderHost, 'context' | 'disposer'>,
): unknown {
  let carried: unknown;
  try {
    carried = context.enter(owner, resolve);
  } catch (thrown) {
    disposer.discard(owner);
    throw thrown;
  }
  if (isUnfinished(carried)) settleLater(carried, keep, owner, disposer);
  else keep(owner);
  return carried;
}

// Apart from its caller, where the closure would cost every resolution an allocation.
function settleLater(build: Build, keep: (owner: Owner) => void, owner: Owner, disposer: Disposer): void {
  build.onSettled(() => (build.failure ? disposer.discard(owner) : keep(owner)));
}

function takesExactlyItsDependencies({ definition: { args = [] }, injected }: ServiceNode): boolean {
  const isDependency = (arg: unknown, index: number): boolean => {
    const leaf = Object(arg) as Partial<Dependency>;
    return leaf.kind === 'dependency' && leaf.index === index && !leaf.member;
  };
  return Array.isArray(args) && args.length === injected.length && args.every(isDependency);
}

/** Takes the values out of their boxes, in place. Gives `false` if one has none yet. */
function unboxAll(carried: unknown[]): boolean {
  for (let index = 0; index < carried.length; index++) {
    const item = carried[index];
    if (!(item instanceof Box)) continue;
    if (item.state !== 'ready') return false;
    carried[index] = item.value;
  }
  return true;
}
