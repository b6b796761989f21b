import type { Container, ContainerModule, ServiceIdentifier } from 'inversify';
import { Box, box, hasThen } from '../box.js';
import { ignore } from '../deadline.js';
import type { Kernel } from './kernel.js';

/** What to ask of the bindings that `modules` and `parent` made. */
export interface ExternalRequest {
  serviceIdentifier: ServiceIdentifier;
  isMultiple?: boolean;
  name?: string | number | symbol | undefined;
  tags?: { key: string | number | symbol; value: unknown }[];
}

/** The side of the kernel that existing Inversify code sees. */
export class UserBindings {
  /** Told of each id from a module when it first gives an instance, with the way to deactivate that. */
  onActivated: ((name: string, deactivate: () => Promise<void>) => void) | undefined;
  readonly #inversify: Container;
  readonly #fetchers = new Map<ExternalRequest, () => unknown>();

  constructor(readonly kernel: Kernel) {
    this.#inversify = kernel.inversify;
  }

  /** Inversify deactivates dependencies first, so each activation is passed on, and disposed in our order. */
  async load(modules: readonly ContainerModule[]): Promise<void> {
    const ids = new Set<ServiceIdentifier>();
    const noting =
      <Rest>(bind: (id: never) => Rest) =>
      (id: ServiceIdentifier): Rest => {
        ids.add(id);
        return bind(id as never);
      };
    for (const module of modules) {
      const load: ContainerModule['load'] = (options) =>
        module.load({
          ...options,
          bind: noting(options.bind),
          rebind: noting(options.rebind),
        } as typeof options);
      await this.#inversify.loadAsync({ id: module.id, load } as ContainerModule);
    }
    for (const id of [...ids]) {
      this.#inversify.onActivation(id, (_context, instance) => {
        if (ids.delete(id)) this.onActivated?.(describeId(id), () => this.#inversify.unbindAsync(id));
        return instance;
      });
    }
  }

  /** A config id may name a binding of that text, or of `Symbol.for` it. */
  find(id: ServiceIdentifier, request: Partial<ExternalRequest> = {}): ExternalRequest | undefined {
    const { name, tags: [tag] = [] } = request;
    const spellings = typeof id === 'string' ? [id, Symbol.for(id)] : [id];
    const serviceIdentifier = spellings.find((spelling) => this.#inversify.isBound(spelling, { name, tag }));
    return serviceIdentifier === undefined ? undefined : { ...request, serviceIdentifier };
  }

  /** The instance, or a native promise of it. */
  fetch(request: ExternalRequest): unknown {
    const fetcher = this.#fetchers.get(request) ?? this.#createFetcher(request);
    this.#fetchers.set(request, fetcher);
    return fetcher();
  }

  /** Binds a config service under its id and `Symbol.for(id)`. It takes the place of a module's binding. */
  publish(id: string, get: () => { value: unknown } | Promise<unknown>): void {
    const factory = (): unknown => {
      const result = get();
      if (!(result instanceof Promise)) return hasThen(result.value) ? new Box(result.value) : result.value;
      // Inversify's own `get` throws on a promise, and drops it.
      result.catch(ignore);
      return result;
    };
    for (const key of [id, Symbol.for(id)]) {
      if (this.#inversify.isCurrentBound(key)) this.#inversify.unbind(key);
      this.kernel.bindTransient(key, factory);
    }
  }

  // `get` would drop the promise of an async binding, and `getAsync` hides whether there was one.
  // So this calls `getAsync` on a probe, and watches how far it gets before it returns.
  #createFetcher(request: ExternalRequest): () => unknown {
    const [probe, marker] = [Symbol('probe'), Symbol('marker')];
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

export function describeId(id: unknown): string {
  if (typeof id === 'function') return id.name;
  return typeof id === 'symbol' ? (id.description ?? 'symbol') : String(id);
}
