import type {
  BindingConstraints,
  Container,
  ContainerModule,
  IsBoundOptions,
  ServiceIdentifier,
} from 'inversify';
import { ignore } from '../data/promises.js';
import { box } from '../runtime/box.js';
import type { Kernel } from '../runtime/kernel/kernel.js';
import { type ActivationListener, watchActivations } from './watch-activations.js';

/** What to ask of the bindings that `modules` and `parent` made. */
export interface ExternalRequest {
  serviceIdentifier: ServiceIdentifier;
  isMultiple?: boolean;
  chained?: boolean | undefined;
  name?: string | number | symbol | undefined;
  tags?: { key: string | number | symbol; value: unknown }[];
}

/** Gives a config service if it can be had now, and otherwise a promise of it. */
type GetService = () => { value: unknown } | Promise<{ value: unknown }>;

/** The side of the kernel that existing Inversify code sees. */
export class UserBindings {
  /** Told of each binding from a module when it first gives an instance, with the way to deactivate that. */
  onActivated: ((name: string, deactivate: () => Promise<void>) => void) | undefined;
  readonly #inversify: Container;
  readonly #fetchers = new Map<ExternalRequest, () => unknown>();
  readonly #probes = new Set<ServiceIdentifier | undefined>();
  /** While this is set, published services match no request, so only users' own bindings are found. */
  #hidesPublished = false;

  constructor(
    readonly kernel: Kernel,
    private readonly parent: Container | undefined,
  ) {
    this.#inversify = kernel.inversify;
  }

  /** Inversify deactivates dependencies first, so each activation is passed on, and disposed in our order. */
  async load(modules: readonly ContainerModule[]): Promise<void> {
    const passOn: ActivationListener = (id, binding) =>
      this.onActivated?.(describeId(id), () => this.#inversify.unbindAsync(binding));
    for (const module of modules) await this.#inversify.loadAsync(watchActivations(module, passOn));
  }

  /** A config id may name a binding of that text, or of `Symbol.for` it. */
  find(id: ServiceIdentifier, request: Partial<ExternalRequest> = {}): ExternalRequest | undefined {
    const { name, tags: [tag] = [] } = request;
    const serviceIdentifier = spellingsOf(id).find((spelling) => this.#isBound(spelling, { name, tag }));
    return serviceIdentifier === undefined ? undefined : { ...request, serviceIdentifier };
  }

  /** The instance, or a native promise of it. */
  fetch(request: ExternalRequest): unknown {
    const fetcher = this.#fetchers.get(request) ?? this.#createFetcher(request);
    this.#fetchers.set(request, fetcher);
    return fetcher();
  }

  /** Binds a config service under its id and `Symbol.for(id)`. It takes the place of a module's binding. */
  publish(id: string, get: GetService): void {
    for (const key of spellingsOf(id)) {
      if (this.#inversify.isCurrentBound(key)) this.#inversify.unbind(key);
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
    this.#inversify
      .bind(key)
      .toResolvedValue(factory)
      .when((request) => !this.#hidesPublished && answers(request));
  }

  #isBound(id: ServiceIdentifier, options: IsBoundOptions): boolean {
    this.#hidesPublished = true;
    try {
      return this.#inversify.isBound(id, options);
    } finally {
      this.#hidesPublished = false;
    }
  }

  // `get` would drop the promise of an async binding, and `getAsync` hides whether there was one.
  // So this calls `getAsync` on a probe, and watches how far it gets before it returns.
  #createFetcher(request: ExternalRequest): () => unknown {
    const [probe, marker] = [Symbol('probe'), Symbol('marker')];
    this.#probes.add(probe);
    let progress: { begun?: boolean; value?: unknown } = {};
    this.kernel.bindTransient(marker, () => ((progress.begun = true), progress));
    const finish = (value: unknown, own: typeof progress): unknown => (own.value = box(value));
    this.#inversify.bind(probe).toResolvedValue(finish as never, [request, marker] as never);
    return () => {
      const outer = progress;
      const own: typeof progress = (progress = {});
      const promise = this.#inversify.getAsync(probe);
      progress = outer;
      if (own.begun && !('value' in own)) return promise;
      promise.catch(ignore);
      // It threw before it got to the marker. Only `get` throws that error synchronously.
      return own.begun ? own.value : this.#inversify.get(probe);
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
