import { warn } from '../errors/warn.js';
import { describeThrown, WirefileError } from '../errors/wirefile-error.js';
import type { Bridge, InversifyContainer } from '../inversify/bridge.js';
import type { Scope } from './api.js';
import type { Lifecycle } from './lifecycle/lifecycle.js';
import { outcomeOf, RequestScope, type ScopeParts } from './scope.js';

type ScopeValues = Readonly<Record<string, unknown>>;

export interface ContainerParts extends ScopeParts {
  lifecycle: Lifecycle;
  bridge: Bridge;
  readParam: (path: string) => unknown;
}

/** The container that users hold. `Container` in api.ts states its contract. */
export class ServiceContainer {
  readonly ids: readonly string[];
  /** Singletons that have been asked for, in front of the kernel: a second `get` is one lookup. */
  readonly #instances = new Map<string, unknown>();
  readonly #parts: ContainerParts;

  constructor(parts: ContainerParts) {
    this.ids = Object.freeze([...parts.catalog.wiring.byId.keys()]);
    this.#parts = parts;
    parts.resolver.binder.container = this;
    parts.shared.context.root.onClose(() => this.#instances.clear());
  }

  get(id: string): unknown {
    return this.#instances.get(id) ?? this.#resolve(id);
  }

  async getAsync(id: string): Promise<unknown> {
    const { resolver, catalog } = this.#parts;
    return this.#instances.get(id) ?? (await resolver.getAsync(catalog.find(id), id, undefined));
  }

  tagged(name: string): unknown[] {
    const { resolver, catalog } = this.#parts;
    const list = catalog.findTagged(name);
    return list ? (resolver.get(list, list.node.id, undefined) as unknown[]) : [];
  }

  async taggedAsync(name: string): Promise<unknown[]> {
    const { resolver, catalog } = this.#parts;
    const list = catalog.findTagged(name);
    return list ? ((await resolver.getAsync(list, list.node.id, undefined)) as unknown[]) : [];
  }

  has(id: string): boolean {
    return this.#parts.catalog.has(id);
  }

  param(path: string): unknown {
    return this.#parts.readParam(path);
  }

  createScope(values?: ScopeValues): RequestScope {
    return new RequestScope(this.#parts, values);
  }

  async runInScope(values: ScopeValues | undefined, fn: (scope: RequestScope) => unknown): Promise<unknown> {
    if (typeof fn !== 'function') {
      const message =
        "runInScope takes the scope's values, and then a function. With none, write runInScope({}, fn).";
      throw new WirefileError('bad-value', message);
    }
    const scope = this.createScope(values);
    let result: unknown;
    try {
      result = await scope.run(fn);
    } catch (error) {
      scope.fail(error);
      // The caller's own error is the one to throw.
      await scope.dispose().catch((failure: unknown) => warn(describeThrown(failure)));
      throw error;
    }
    scope.succeed();
    await scope.dispose();
    if (outcomeOf(scope as Scope).wasUndecided) {
      const message =
        'The function of runInScope disposed its own scope, so onFailure ran. Leave that to runInScope, or call scope.succeed() first.';
      throw new WirefileError('dispose-failed', message);
    }
    return result;
  }

  start(): Promise<void> {
    return this.#parts.lifecycle.start();
  }

  dispose(): Promise<void> {
    return this.#parts.lifecycle.dispose();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  get inversify(): InversifyContainer {
    return this.#parts.bridge.inversify;
  }

  #resolve(id: string): unknown {
    const { resolver, catalog } = this.#parts;
    const service = catalog.find(id);
    const instance = resolver.get(service, id, undefined);
    if (service.isShared) this.#instances.set(id, instance);
    return instance;
  }
}
