import type { BindingConstraints, Container, ServiceIdentifier } from 'inversify';
import { hasThen } from '../data/promises.js';
import { type Soonest, spellingsOf, unbox } from './crossing.js';
import { type PlanRoot, plugInto, type Registries } from './plugin-access.js';
import { Requests } from './requests.js';

/** What to ask of the bindings that `modules` and `parent` made. */
export interface ExternalRequest {
  serviceIdentifier: ServiceIdentifier;
  isMultiple?: boolean;
  chained?: boolean | undefined;
  name?: string | number | symbol | undefined;
  tags?: { key: string | number | symbol; value: unknown }[];
}

/** The Inversify container that the application's own code sees, and the config's way to its bindings. */
export class UserBindings {
  readonly registries: Registries;
  readonly requests: Requests;
  /** What the bindings that stand for the config's services lead to. They are not the application's own. */
  readonly published = new Set<ServiceIdentifier | undefined>();
  /** Inversify's `get` takes only one tag, so each request is the one dependency of a binding: its probe. */
  readonly #probeOf = new Map<ExternalRequest, symbol>();
  readonly #probes = new Set<ServiceIdentifier | undefined>();

  constructor(readonly inversify: Container) {
    this.requests = new Requests(inversify);
    this.registries = plugInto(inversify, (root) => this.#follow(root));
  }

  /** The request to {@link fetch}, if one of the application's bindings answers it. */
  find(id: ServiceIdentifier, request: Partial<ExternalRequest> = {}): ExternalRequest | undefined {
    const { name, tags = [] } = request;
    const wanted = { name, tags: new Map(tags.map(({ key, value }) => [key, value])) };
    const serviceIdentifier = spellingsOf(id).find((spelling) =>
      this.answers({ ...wanted, serviceIdentifier: spelling, getAncestor: () => undefined }),
    );
    return serviceIdentifier === undefined ? undefined : { ...request, serviceIdentifier };
  }

  answers(request: BindingConstraints): boolean {
    return [...(this.registries.bindingService.get(request.serviceIdentifier) ?? [])].some(
      (binding) => !this.published.has(binding.targetServiceIdentifier) && binding.isSatisfiedBy(request),
    );
  }

  isFromConfig(request: BindingConstraints): boolean {
    return this.#probes.has(request.getAncestor()?.serviceIdentifier);
  }

  fetch(request: ExternalRequest): Soonest {
    const probe = this.#probeOf.get(request) ?? Symbol('probe');
    // It is new, or `restore()` has taken it away.
    if (!this.registries.bindingService.getNonParentBindings(probe)) {
      this.#probeOf.set(request, probe);
      this.#probes.add(probe);
      this.inversify.bind(probe).toResolvedValue(unbox, [request] as never);
    }
    return this.inversify.get<{ soonest: Soonest }>(probe).soonest;
  }

  #follow(root: PlanRoot): void {
    const resolve = root.resolve.bind(root);
    const isProbe = this.#probes.has(root.serviceIdentifier);
    root.resolve = (params) => {
      this.requests.join(params, isProbe);
      const result = resolve(params);
      // `get` would drop a promise, and `getAsync` hides whether there was one.
      return isProbe ? { soonest: hasThen(result) ? Promise.resolve(result) : result } : result;
    };
  }
}
