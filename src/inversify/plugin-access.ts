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

interface PluginApi {
  onPlan(handler: (options: unknown, plan: { tree: { root: PlanRoot } }) => void): void;
}

/** Registers a plugin that passes each new plan to `onPlan`, and gives the container's registries. */
export function plugInto(inversify: Container, onPlan: (root: PlanRoot) => void): Registries {
  let found: Registries | undefined;
  class Access {
    constructor(_container: unknown, registries: Registries) {
      found = registries;
      Object.assign(this, { [Symbol.for('@inversifyjs/plugin/isPlugin')]: true });
    }

    load(api: PluginApi): void {
      api.onPlan((_options, { tree }) => onPlan(tree.root));
    }
  }
  inversify.register(Access);
  return found as Registries;
}
