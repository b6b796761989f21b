import { ConfigError } from '../errors/wirefile-error.js';
import type { Registry } from '../modules/load/registry.js';
import type { LazyDependency, ServiceNode } from '../wiring/wiring.js';
import { Binder, type BinderHost, commit } from './binder.js';
import { Box, unbox } from './box.js';
import { Build, isUnfinished, type Steps } from './build.js';
import { Builder, settleOwner } from './builder.js';
import type { Context } from './context.js';
import type { DecoratorWiring } from './decorator-wiring.js';
import type { Disposer } from './disposer.js';
import type { Events } from './events.js';
import { Failure, type Failures } from './failure.js';
import type { Kernel } from './kernel/kernel.js';
import type { UserBindings } from '../inversify/user-bindings.js';
import type { Lifetime, Owner, Parked } from './owner.js';
import { Preparer } from './preparer.js';
import type { Recipe } from './recipe.js';

export interface ResolverParts {
  userBindings: UserBindings;
  registry: Registry;
  decorators: DecoratorWiring;
  context: Context;
  events: Events;
  failures: Failures;
  disposer: Disposer;
}

/**
 * Answers `get` and `getAsync`. Both take the same path, and differ only when a build has to wait.
 * `id` is the name that the caller used, which for a decorated service is not the recipe's own.
 * `scope` is the scope that was asked, and so owns a transient, or `undefined` for the container.
 */
export class Resolver implements BinderHost {
  readonly kernel: Kernel;
  readonly userBindings: UserBindings;
  readonly context: Context;
  readonly events: Events;
  readonly failures: Failures;
  readonly disposer: Disposer;
  readonly preparer: Preparer;
  readonly binder: Binder;
  container: unknown;

  constructor(parts: ResolverParts) {
    this.kernel = parts.userBindings.kernel;
    this.userBindings = parts.userBindings;
    this.context = parts.context;
    this.events = parts.events;
    this.failures = parts.failures;
    this.disposer = parts.disposer;
    this.binder = new Binder(this, new Builder(this));
    this.preparer = new Preparer(parts.registry, parts.decorators, parts.events, (recipe, dependencies) =>
      this.binder.bind(recipe, dependencies),
    );
  }

  get(recipe: Recipe, id: string, scope: Lifetime | undefined): unknown {
    try {
      this.#checkOpen(recipe, scope);
      if (!recipe.isPrepared) this.preparer.prepareNow(recipe);
      const carried = this.#begin(recipe, scope);
      if (!recipe.mayBox || !(carried instanceof Box)) return carried;
      if (!isUnfinished(carried)) return carried.value;
      if (recipe.scope === 'transient') this.#park(carried, recipe);
      this.context.willWaitFor(carried);
      throw asyncFailure(carried);
    } catch (thrown) {
      throw this.#toError(thrown, recipe.node, id);
    }
  }

  /** The instance is wrapped, or the promise would adopt one that has `then`. Rejects with a raw `Failure`. */
  async resolve(recipe: Recipe, scope: Lifetime | undefined): Promise<{ value: unknown }> {
    this.#checkOpen(recipe, scope);
    if (this.preparer.prepare(recipe).length > 0) {
      await this.preparer.prepareAsync(recipe);
      this.#checkOpen(recipe, scope);
    }
    const carried = this.#begin(recipe, scope);
    return isUnfinished(carried) ? this.#await(carried) : { value: unbox(carried) };
  }

  async getWrapped(recipe: Recipe, id: string, scope: Lifetime | undefined): Promise<{ value: unknown }> {
    try {
      return await this.resolve(recipe, scope);
    } catch (thrown) {
      throw this.#toError(thrown, recipe.node, id);
    }
  }

  async getAsync(recipe: Recipe, id: string, scope: Lifetime | undefined): Promise<unknown> {
    return (await this.getWrapped(recipe, id, scope)).value;
  }

  /** The instance if it can be had now, and otherwise a promise. */
  getEither(recipe: Recipe, id: string): { value: unknown } | Promise<{ value: unknown }> {
    try {
      this.#checkOpen(recipe, undefined);
      if (this.preparer.prepare(recipe).length > 0) return this.getWrapped(recipe, id, undefined);
      const carried = this.#begin(recipe, undefined);
      if (!isUnfinished(carried)) return { value: unbox(carried) };
      return this.#await(carried).catch((thrown: unknown) =>
        Promise.reject(this.#toError(thrown, recipe.node, id)),
      );
    } catch (thrown) {
      throw this.#toError(thrown, recipe.node, id);
    }
  }

  deliver(node: ServiceNode, produce: () => unknown): unknown {
    try {
      const carried = produce();
      // A cached build that has finished still gives a promise, as it did the first time.
      return carried instanceof Build ? this.#promise(carried, node, node.id) : unbox(carried);
    } catch (thrown) {
      throw this.#toError(thrown, node, node.id);
    }
  }

  /** What was built in a scope keeps to that scope. What was not follows the current one. */
  makeLazy({ kind, node }: LazyDependency, lifetime: Lifetime): () => unknown {
    const recipe = this.preparer.recipeOf(node);
    const scope = lifetime === this.context.root ? undefined : lifetime;
    return kind === 'lazy'
      ? () => this.get(recipe, node.id, scope)
      : () => this.getAsync(recipe, node.id, scope);
  }

  *fetch(node: ServiceNode, build: Build): Steps<unknown> {
    const recipe = this.preparer.recipeOf(node);
    if (this.preparer.prepare(recipe).length > 0) yield* build.wait(this.preparer.prepareAsync(recipe));
    const carried = this.kernel.get(recipe.key);
    if (isUnfinished(carried)) {
      this.#willFallBackOn(carried, build.owner);
      yield [carried];
    }
    return unbox(carried);
  }

  /** A fallback is chosen late, so it can close a loop. The owner's own transients are no loop in themselves. */
  #willFallBackOn(build: Build, owner: Owner): void {
    if (build.owner !== owner) this.context.willWaitFor(build);
    else for (const inner of build.waitsOn) this.#willFallBackOn(inner, owner);
  }

  #begin(recipe: Recipe, scope: Lifetime | undefined): unknown {
    const { context, kernel } = this;
    const { node, key } = recipe;
    if (recipe.scope === 'singleton') return kernel.get(key);
    const lifetime = scope ?? (recipe.usesScope ? context.lifetime() : context.root);
    this.#checkOpen(recipe, lifetime);
    if (recipe.scope === 'request') return this.binder.fromScope(recipe, lifetime);
    const keep = scope ? commit : release;
    const parked = lifetime.parked?.get(node);
    return parked && parked.scope === this.#scopeSeenBy(recipe, lifetime)
      ? this.#unpark(parked.build, keep)
      : settleOwner(context.open(node, lifetime), recipe.build, keep, this);
  }

  #unpark(build: Build, keep: (owner: Owner) => void): Build {
    build.owner.lifetime.parked?.delete(build.node);
    build.onSettled(() => build.failure ?? keep(build.owner));
    return build;
  }

  #park(build: Build, recipe: Recipe): void {
    const parked = (build.owner.lifetime.parked ??= new Map<ServiceNode, Parked>());
    const displaced = parked.get(build.node)?.build;
    displaced?.onSettled(() => displaced.failure ?? this.disposer.discard(displaced.owner));
    parked.set(build.node, { build, scope: this.#scopeSeenBy(recipe, build.owner.lifetime) });
    build.onFailed(() => parked.get(build.node)?.build === build && parked.delete(build.node));
  }

  /** The scope whose services a transient of `lifetime` can take in through `$lazy` or the container. */
  #scopeSeenBy({ reachesBack }: Recipe, lifetime: Lifetime): Lifetime {
    return reachesBack && lifetime === this.context.root ? this.context.lifetime() : lifetime;
  }

  async #await(build: Build): Promise<{ value: unknown }> {
    this.context.willWaitFor(build);
    await build.settled();
    if (build.failure) throw build.failure;
    return { value: build.value };
  }

  #promise(build: Build, node: ServiceNode, id: string): Promise<unknown> {
    return this.#await(build).then(
      ({ value }) => value,
      (thrown: unknown) => Promise.reject(this.#toError(thrown, node, id)),
    );
  }

  #checkOpen({ node }: Recipe, scope: Lifetime | undefined): void {
    const what = this.context.root.isClosed ? 'container' : scope?.isClosed ? 'scope' : undefined;
    if (what) throw new Failure('disposed', node, `was asked for after its ${what} had been disposed.`);
  }

  #toError(thrown: unknown, node: ServiceNode, id: string): Error {
    return thrown instanceof ConfigError
      ? thrown
      : this.failures.toError(this.failures.from(thrown, node), node, id);
  }
}

/** The caller takes the transient. Its resources stay with the owner, which only a parked build keeps alive. */
const release = (owner: Owner): void => owner.close();

/** Names the service that is really async: the end of the chain of builds that wait for each other. */
function asyncFailure(build: Build): Failure {
  const inner = build.waitsOn.find(({ state }) => state === 'pending');
  if (inner) return asyncFailure(inner);
  return new Failure(
    'async-service',
    build.node,
    'is built asynchronously. Use getAsync(), or "eager: true" and start().',
  );
}
