import type { ServiceNode } from '../wiring/wiring.js';
import { Box, box } from './box.js';
import { isUnfinished } from './build.js';
import { type Builder, type BuilderHost, settleOwner } from './builder.js';
import { Failure } from './failure.js';
import type { Factory } from './kernel/kernel.js';
import type { ExternalRequest, UserBindings } from '../inversify/user-bindings.js';
import type { Lifetime, Owner } from './owner.js';
import type { Recipe } from './recipe.js';

export interface BinderHost extends BuilderHost {
  userBindings: UserBindings;
  /** What `'@container'` gives. */
  container: unknown;
}

export const commit = (owner: Owner): void => owner.commit();

/**
 * Gives each service a binding that Inversify injects. A request service, or a singleton that takes in
 * transients, has a second one in front of that, which opens an owner before its dependencies are built.
 */
export class Binder {
  #slotCount = 0;

  constructor(
    private readonly host: BinderHost,
    private readonly builder: Builder,
  ) {}

  /** Slots are numbered as they are needed, so a scope's array stays as small as its work. */
  slotOf(recipe: Recipe): number {
    if (recipe.slot === -1) recipe.slot = this.#slotCount++;
    return recipe.slot;
  }

  bind(recipe: Recipe, dependencies: readonly Recipe[]): void {
    const { kernel, userBindings, context, container } = this.host;
    const { node, key, buildKey } = recipe;
    const { scope } = node.definition;
    recipe.build = () => kernel.get(buildKey);
    if (node.origin === 'given' || node.origin === 'container') {
      kernel.bindSingleton(key, () => box(node.origin === 'given' ? node.value : container));
      return;
    }
    if (node.origin === 'external') {
      kernel.bindTransient(
        key,
        this.builder.externalFactory(node, () => userBindings.fetch(node.value as ExternalRequest)),
      );
      return;
    }
    const factory = this.builder.factoryFor(recipe, dependencies);
    const keys = dependencies.map((dependency) => dependency.key);
    if (scope !== 'singleton') {
      kernel.bindTransient(buildKey, factory, keys);
      if (scope === 'request')
        kernel.bindTransient(key, () => this.fromScope(recipe, (context.owner as Owner).lifetime));
    } else if (dependencies.every((dependency) => dependency.scope === 'singleton')) {
      this.#bindSingleton(recipe, factory, keys);
    } else {
      this.#bindSingleton(recipe, recipe.build, [], kernel.bindSingleton(buildKey, factory, keys));
    }
  }

  #bindSingleton({ node, key }: Recipe, build: Factory, keys: symbol[], dropInner?: () => void): void {
    const { context, kernel } = this.host;
    const factory: Factory = (...dependencies) => {
      const carried = context.outsideScope(() => this.#own(node, context.root, () => build(...dependencies)));
      // Inversify would keep a failed build for good.
      if (isUnfinished(carried))
        for (const forget of dropInner ? [dropInner, drop] : [drop]) carried.onFailed(forget);
      return carried;
    };
    const drop = kernel.bindSingleton(key, factory, keys);
  }

  /** A request service: what the scope's slot holds, built now if it is empty. */
  fromScope(recipe: Recipe, lifetime: Lifetime): unknown {
    const { node } = recipe;
    const { slots } = lifetime;
    if (!slots) {
      const problem =
        'has the request scope, and no scope is open. Use createScope(), runInScope() or scopePerRequest().';
      throw new Failure('no-scope', node, problem);
    }
    const slot = this.slotOf(recipe);
    const known = slots[slot];
    if (known !== undefined) return known;
    if (node.definition.implementation.kind === 'provided') {
      throw new Failure(
        'build-failed',
        node,
        "is provided by code, and this scope was opened without it. Pass it in the scope's values.",
      );
    }
    const carried = this.#own(node, lifetime, recipe.build);
    slots[slot] = forSlot(carried);
    if (isUnfinished(carried)) carried.onFailed(() => (slots[slot] = undefined));
    return carried;
  }

  #own(node: ServiceNode, lifetime: Lifetime, build: () => unknown): unknown {
    const { context } = this.host;
    if (lifetime.isClosed)
      throw new Failure('disposed', node, 'cannot be built: its container or scope is disposed.');
    return settleOwner(context.open(node, lifetime), build, commit, this.host);
  }
}

/** An empty slot holds `undefined`, so a service that is `undefined` is boxed. */
export function forSlot(carried: unknown): unknown {
  return carried === undefined ? new Box(undefined) : carried;
}
