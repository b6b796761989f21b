import type {
  BindingConstraints,
  Container,
  ContainerModule,
  IsBoundOptions,
  ServiceIdentifier,
} from 'inversify';
import { hasThen, ignore } from '../data/promises.js';
import { waitFor, type Waiting } from '../data/waiting.js';
import type { ContainerClass } from './load-inversify.js';
import { watchActivations } from './watch-activations.js';

/** What to ask of the bindings that `modules` and `parent` made. */
export interface ExternalRequest {
  serviceIdentifier: ServiceIdentifier;
  isMultiple?: boolean;
  chained?: boolean | undefined;
  name?: string | number | symbol | undefined;
  tags?: { key: string | number | symbol; value: unknown }[];
}

/** An instance if it can be had now, and otherwise a promise. It comes wrapped, or a promise might adopt it. */
export type Soonest = { value: unknown } | Promise<{ value: unknown }>;

type GetService = () => Soonest;

/** Inversify awaits anything with `then`, so that is how such a service reaches it. */
class Box {
  constructor(readonly value: unknown) {}
}

const box = (instance: unknown): unknown => (hasThen(instance) ? new Box(instance) : instance);
const unbox = (given: unknown): { value: unknown } => (given instanceof Box ? given : { value: given });

/** The Inversify container that the application's own code sees. */
export class UserBindings {
  readonly inversify: Container;
  readonly #fetchers = new Map<ExternalRequest, () => Soonest>();
  readonly #probes = new Set<ServiceIdentifier | undefined>();
  /** While this is set, published services match no request, so only users' own bindings are found. */
  #hidesPublished = false;

  constructor(
    Inversify: ContainerClass,
    private readonly parent: Container | undefined,
  ) {
    this.inversify = new Inversify({ parent, defaultScope: 'Transient' });
  }

  /** Inversify deactivates dependencies first, so each activation is passed on, and disposed in our order. */
  *load(
    modules: readonly ContainerModule[],
    onActivated: (name: string, deactivate: () => Promise<void>) => void,
  ): Waiting<void> {
    for (const [index, module] of modules.entries()) {
      const watched = watchActivations(module, (id, binding) =>
        onActivated(describeId(id), () => this.inversify.unbindAsync(binding)),
      );
      // Inversify's `load` refuses an async module, and its `loadAsync` hides whether there was one.
      const loading: unknown[] = [];
      this.inversify.load({
        id: watched.id,
        load: (options) => void loading.push(watched.load(options)),
      } as ContainerModule);
      if (!hasThen(loading[0])) continue;
      const loaded = Promise.resolve(loading[0]);
      loaded.catch(ignore);
      yield* waitFor(`The Inversify module at modules[${index}]`, () => loaded);
    }
  }

  /** A config id may name a binding of that text, or of `Symbol.for` it. */
  find(id: ServiceIdentifier, request: Partial<ExternalRequest> = {}): ExternalRequest | undefined {
    const { name, tags: [tag] = [] } = request;
    const serviceIdentifier = spellingsOf(id).find((spelling) => this.#isBound(spelling, { name, tag }));
    return serviceIdentifier === undefined ? undefined : { ...request, serviceIdentifier };
  }

  fetch(request: ExternalRequest): Soonest {
    const fetcher = this.#fetchers.get(request) ?? this.#createFetcher(request);
    this.#fetchers.set(request, fetcher);
    return fetcher();
  }

  /** Binds a config service under its id and `Symbol.for(id)`. It takes the place of a module's binding. */
  publish(id: string, get: GetService): void {
    for (const key of spellingsOf(id)) {
      if (this.inversify.isCurrentBound(key)) this.inversify.unbind(key);
      // A module that binds the id only by name or tag keeps the requests that carry those.
      this.#bind(key, get, ({ name, tags }) => {
        const [tag] = [...tags].map(([tagKey, value]) => ({ key: tagKey, value }));
        return !this.#isBound(key, { name, tag });
      });
    }
  }

  /** Binds a tagged service under its tag, beside any module's bindings, so that `@multiInject` finds it. */
  publishTagged(tag: string, get: GetService): void {
    // A binding here would hide the parent's. Config services get their tagged ones without a probe.
    for (const key of spellingsOf(tag).filter((spelling) => !this.parent?.isBound(spelling))) {
      this.#bind(key, get, (request) => !this.#probes.has(request.getAncestor()?.serviceIdentifier));
    }
  }

  #bind(key: ServiceIdentifier, get: GetService, answers: (request: BindingConstraints) => boolean): void {
    const factory = (): unknown => {
      const result = get();
      if (!(result instanceof Promise)) return box(result.value);
      const boxed = result.then(({ value }) => box(value));
      // Inversify's own `get` throws on a promise, and drops it.
      boxed.catch(ignore);
      return boxed;
    };
    this.inversify
      .bind(key)
      .toResolvedValue(factory)
      .when((request) => !this.#hidesPublished && answers(request));
  }

  #isBound(id: ServiceIdentifier, options: IsBoundOptions): boolean {
    this.#hidesPublished = true;
    try {
      return this.inversify.isBound(id, options);
    } finally {
      this.#hidesPublished = false;
    }
  }

  // `get` would drop the promise of an async binding, and `getAsync` hides whether there was one.
  // So this calls `getAsync` on a probe, and watches how far it gets before it returns.
  #createFetcher(request: ExternalRequest): () => Soonest {
    const [probe, marker] = [Symbol('probe'), Symbol('marker')];
    this.#probes.add(probe);
    let progress: { begun?: boolean; value?: { value: unknown } } = {};
    this.inversify.bind(marker).toResolvedValue(() => ((progress.begun = true), progress));
    const finish = (value: unknown, own: typeof progress): unknown => (own.value = unbox(value));
    this.inversify.bind(probe).toResolvedValue(finish as never, [request, marker] as never);
    return () => {
      const outer = progress;
      const own: typeof progress = (progress = {});
      const promise = this.inversify.getAsync<{ value: unknown }>(probe);
      progress = outer;
      if (own.begun && !('value' in own)) return promise;
      promise.catch(ignore);
      // It threw before it got to the marker. Only `get` throws that error synchronously.
      return own.value ?? this.inversify.get<{ value: unknown }>(probe);
    };
  }
}

function spellingsOf(id: ServiceIdentifier): ServiceIdentifier[] {
  return typeof id === 'string' ? [id, Symbol.for(id)] : [id];
}

export function describeId(id: unknown): string {
  if (typeof id === 'function') return id.name;
  return typeof id === 'symbol' ? (id.description ?? 'symbol') : String(id);
}
