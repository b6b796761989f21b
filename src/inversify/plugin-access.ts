import type {
  BindingActivation,
  BindingConstraints,
  BindingDeactivation,
  Container,
  ServiceIdentifier,
} from 'inversify';

// What Inversify hands to a plugin, as far as the bridge uses it. The "inversify" package exports none of these types.

export interface Binding {
  isSatisfiedBy: (request: BindingConstraints) => boolean;
  /** For `toService`. */
  targetServiceIdentifier?: ServiceIdentifier;
}

/** The state of one `get`. */
export interface ResolutionParams {
  /** The instances of the bindings with `inRequestScope()`. */
  requestScopeCache: Map<number, unknown> | undefined;
}

export interface PlanRoot {
  serviceIdentifier: ServiceIdentifier;
  /** Gives the instance, or a promise of it. */
  resolve: (params: ResolutionParams) => unknown;
}

/** Each `get` includes what the parents hold. `restore()` replaces the three, so none of them is to be kept. */
export interface Registries {
  activationService: { get(id: ServiceIdentifier): Iterable<BindingActivation> | undefined };
  deactivationService: { get(id: ServiceIdentifier): Iterable<BindingDeactivation> | undefined };
  bindingService: {
    get(id: ServiceIdentifier): Iterable<Binding> | undefined;
    getNonParentBindings(id: ServiceIdentifier): Iterable<Binding> | undefined;
    removeAllByServiceId(id: ServiceIdentifier): void;
  };
}

interface InversifyPlan {
  tree: { root: PlanRoot };
}

interface PluginContext extends Registries {
  planResultCacheService: Record<string, ((key: unknown) => InversifyPlan | undefined) | undefined>;
}

interface PluginApi {
  onPlan(handler: (options: unknown, plan: InversifyPlan) => void): void;
}

/** Registers a plugin that shows `listener` each plan once, before a `get` runs it. Gives the container's registries. */
export function plugInto(inversify: Container, listener: (root: PlanRoot) => void): Registries {
  const shown = new WeakSet<PlanRoot>();
  const show = (plan: InversifyPlan | undefined): InversifyPlan | undefined => {
    const root = plan?.tree.root;
    if (root && !shown.has(root)) {
      shown.add(root);
      listener(root);
    }
    return plan;
  };
  let registries: Registries | undefined;
  class Access {
    constructor(
      _container: unknown,
      private readonly context: PluginContext,
    ) {
      Object.assign(this, { [Symbol.for('@inversifyjs/plugin/isPlugin')]: true });
    }

    load(api: PluginApi): void {
      registries = this.context;
      api.onPlan((_options, plan) => show(plan));
      // `onPlan` is not told of a plan that was first made as a part of another.
      const cache = this.context.planResultCacheService;
      for (const name of ['get', 'getByServiceIdentifier']) {
        const read = cache[name]?.bind(cache);
        if (read) cache[name] = (key) => show(read(key));
      }
    }
  }
  inversify.register(Access);
  return registries as Registries;
}
