import type { BindingActivation, BindingConstraints, ResolutionContext, ServiceIdentifier } from 'inversify';
import { addToGroup } from '../data/plain-data.js';
import { ignore, isPromise } from '../data/promises.js';
import type { ServiceNode, Wiring } from '../wiring/wiring.js';
import { box, passThrough, type Soonest, spellingsOf } from './crossing.js';
import type { Request } from './requests.js';
import type { UserBindings } from './user-bindings.js';

/** What Inversify code has asked to be done with a service, through `onActivation` and `onDeactivation`. */
export interface Handlers {
  /** Gives what to use in place of a new instance. */
  activate: (instance: unknown) => Soonest;
  /** It takes what `activate` gave. Only a singleton has it. */
  deactivate: ((instance: unknown) => Soonest) | undefined;
}

/** Injecting this gives the context of the container that was asked, which may be a child of ours. */
const CONTEXT = Symbol('context');

type Answers = (request: BindingConstraints) => boolean;

/** Binds every public service of the config in the application's container, under its id and its tags. */
export class PublishedServices {
  /** The ids and tags that each service has. */
  readonly #names = new Map<ServiceNode, string[]>();
  /** The handlers that run as a service is built, and so must not run again when Inversify hands it out. */
  readonly #taken = new Map<ServiceNode | undefined, Set<BindingActivation>>();
  #context: ResolutionContext | undefined;

  constructor(
    private readonly bindings: UserBindings,
    private readonly wiring: Wiring,
    private readonly get: (id: string) => Soonest,
  ) {
    const { inversify, registries } = bindings;
    inversify.bind(CONTEXT).toDynamicValue((given) => given);

    for (const id of wiring.byId.keys()) {
      for (const key of wiring.modules.isPublic(id) ? spellingsOf(id) : []) {
        // The service takes the place of a module's bindings. `unbind` would remove the handlers of the id too.
        if (inversify.isCurrentBound(key)) registries.bindingService.removeAllByServiceId(key);
        // A module that binds the id only by name or tag keeps the requests that carry those.
        this.#bind(key, [id], (request) => !bindings.answers(request));
      }
      this.#name(id, [id]);
    }
    for (const [tag, ids] of wiring.tags) {
      if (wiring.byId.has(tag)) continue;
      for (const key of spellingsOf(tag)) {
        // A binding here would hide the parent's. The config adds its tagged services to a list by itself.
        const isInParent = inversify.isBound(key) && !registries.bindingService.getNonParentBindings(key);
        if (!isInParent) this.#bind(key, ids, (request) => !bindings.isFromConfig(request));
      }
      this.#name(tag, ids);
    }
  }

  /** The handlers for the ids, tags and class of a service that is about to be built for the first time. */
  takeHandlers(node: ServiceNode, target: unknown): Handlers | undefined {
    const { activationService, deactivationService } = this.bindings.registries;
    const { implementation, partial, scope } = node.definition;
    const isBuilt =
      node.origin === 'declared' && !['alias', 'provided'].includes(implementation.kind) && !partial;
    if (!isBuilt) return undefined;
    const keys = (this.#names.get(node) ?? []).flatMap(spellingsOf);
    if (typeof target === 'function') keys.push(target as ServiceIdentifier);
    const activations = keys.flatMap((key) => [...(activationService.get(key) ?? [])]);
    const deactivations =
      scope === 'singleton' ? keys.flatMap((key) => [...(deactivationService.get(key) ?? [])]) : [];
    if (activations.length + deactivations.length === 0) return undefined;
    this.#taken.set(node, new Set(activations));
    const deactivate = (instance: unknown): Soonest =>
      passThrough(
        instance,
        deactivations.map((handler) => () => handler(instance)),
      );
    // Any `get` makes Inversify create a `WeakRef`, which keeps the whole container alive until the current job ends.
    // So the context is fetched only for a service that has handlers.
    const context = (this.#context ??= this.bindings.inversify.get<ResolutionContext>(CONTEXT));
    return {
      activate: (instance) => activate(instance, activations, context),
      deactivate: deactivations.length > 0 ? deactivate : undefined,
    };
  }

  #name(name: string, ids: readonly string[]): void {
    for (const id of ids) addToGroup(this.#names, this.wiring.byId.get(id) as ServiceNode, name);
  }

  // Inversify runs the handlers of an id at each `get`, unless its binding only leads to another.
  #bind(key: ServiceIdentifier, ids: readonly string[], answers: Answers): void {
    const { inversify, registries, requests, published } = this.bindings;
    for (const id of ids) {
      const target = Symbol(id);
      published.add(target);
      const give = (request: Request | undefined, context: ResolutionContext): unknown =>
        this.#give(id, key, request, context);
      inversify.bind(target).toResolvedValue(give, [requests.token, CONTEXT] as never);
      inversify.bind(key).toService(target);
    }
    // `toService` has no `when`.
    for (const binding of registries.bindingService.getNonParentBindings(key) ?? []) {
      if (published.has(binding.targetServiceIdentifier)) binding.isSatisfiedBy = answers;
    }
  }

  #give(
    id: string,
    key: ServiceIdentifier,
    request: Request | undefined,
    context: ResolutionContext,
  ): unknown {
    const finish = ({ value }: { value: unknown }): Soonest => {
      const taken = this.#taken.get(this.wiring.byId.get(id));
      const others = [...(context.getActivations(key) ?? [])].filter((one) => !taken?.has(one));
      return activate(box(value), others, context);
    };
    const got = this.bindings.requests.handOver(request, () => this.get(id));
    const result = isPromise(got) ? got.then(finish) : finish(got);
    if (!isPromise(result)) return result.value;
    const promise = result.then(({ value }) => value);
    // Inversify's own `get` throws on a promise, and drops it.
    promise.catch(ignore);
    return promise;
  }
}

function activate(
  instance: unknown,
  handlers: readonly BindingActivation[],
  context: ResolutionContext,
): Soonest {
  return passThrough(
    instance,
    handlers.map((handler) => (value) => handler(context, value)),
  );
}
