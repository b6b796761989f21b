import { checkOptions, type OptionRule } from '../errors/check-options.js';
import { warnOfError } from '../errors/warn.js';
import { WirefileError } from '../errors/wirefile-error.js';
import type { Bridge, InversifyContainer } from '../inversify/bridge.js';
import { visibleIds } from '../wiring/wiring.js';
import type { Health, Scope, RunInScopeOptions } from './api.js';
import type { HealthChecks } from './lifecycle/health.js';
import type { ContainerState, Lifecycle } from './lifecycle/lifecycle.js';
import { ScopeLifetime } from './lifecycle/open-scopes.js';
import type { Catalog } from './resolve/catalog.js';
import {
  handleOf,
  openScope,
  outcomeOf,
  type RequestScope,
  type ScopeParts,
  type ScopeValues,
} from './scope.js';

const SCOPE_RULES: Record<keyof RunInScopeOptions, OptionRule> = {
  inherit: ['true or false', (value) => typeof value === 'boolean'],
};

export interface ContainerParts extends ScopeParts {
  lifecycle: Lifecycle;
  healthChecks: HealthChecks;
  bridge: Bridge;
  readParam: (path: string, namespace: string) => unknown;
}

/** The container that users hold. `Container` in api.ts states its contract. */
export class ServiceContainer {
  readonly ids: readonly string[];
  readonly #catalog: Catalog;
  readonly #parts: ContainerParts;

  constructor(parts: ContainerParts) {
    this.ids = Object.freeze(visibleIds(parts.catalog.wiring, parts.catalog.namespace));
    this.#parts = parts;
    this.#catalog = parts.catalog;
  }

  /** The app's container. Each module's `'@container'` is a second front to the same parts, made when first needed. */
  static create(parts: ContainerParts): ServiceContainer {
    const { catalog, resolver, shared } = parts;
    const container = new ServiceContainer(parts);
    const byModule = new Map([['', container]]);
    resolver.containerOf = (namespace) => {
      const known =
        byModule.get(namespace) ?? new ServiceContainer({ ...parts, catalog: catalog.seenFrom(namespace) });
      byModule.set(namespace, known);
      return known;
    };
    shared.context.root.onClose(() => catalog.forgetInstances());
    return container;
  }

  get(id: string): unknown {
    const service = this.#catalog.find(id);
    return service.instance ?? this.#parts.resolver.get(service, id, undefined);
  }

  async getAsync(id: string): Promise<unknown> {
    const service = this.#catalog.find(id);
    return service.instance ?? (await this.#parts.resolver.getAsync(service, id, undefined));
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
    return this.#parts.readParam(path, this.#catalog.namespace);
  }

  createScope(values?: ScopeValues): RequestScope {
    return openScope(this.#parts, values);
  }

  get currentScope(): RequestScope | undefined {
    const lifetime = this.#enteredScope();
    // A late `onFailure` hook still sees its scope. A timer that has outlived its request does not.
    if (!lifetime || (lifetime.isClosed && !this.#parts.shared.context.outcomeHookOf(lifetime)))
      return undefined;
    return handleOf(this.#parts, lifetime);
  }

  /** The request scope that the running code is in, even if that scope has closed. */
  #enteredScope(): ScopeLifetime | undefined {
    const lifetime = this.#parts.shared.context.lifetime();
    return lifetime instanceof ScopeLifetime ? lifetime : undefined;
  }

  async runInScope(
    values: ScopeValues | undefined,
    fn: (scope: RequestScope) => unknown,
    options?: RunInScopeOptions,
  ): Promise<unknown> {
    if (typeof fn !== 'function') {
      const message =
        "runInScope takes the scope's values, and then a function. With none, write runInScope({}, fn).";
      throw new WirefileError('bad-value', message);
    }
    if (options !== undefined) checkOptions(options, SCOPE_RULES);
    const scope = options?.inherit
      ? openScope(this.#parts, values, this.#enteredScope())
      : this.createScope(values);
    let result: unknown;
    try {
      result = await scope.run(fn);
    } catch (error) {
      scope.fail(error);
      // The caller's own error is the one to throw.
      await scope.dispose().catch(warnOfError);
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

  get state(): ContainerState {
    return this.#parts.lifecycle.state;
  }

  async health(): Promise<Health> {
    const wasReady = this.state === 'ready';
    const checks = await this.#parts.healthChecks.run();
    // The state may have moved on while the hooks ran. Before `ready`, some services had not been built to check.
    const { state } = this;
    const ok = wasReady && state === 'ready' && Object.values(checks).every((check) => check.ok);
    return { ok, state, openScopes: this.#parts.scopes.count, checks };
  }

  evict(name: string, key?: unknown): void {
    const { named } = this.#parts.scopes;
    if (!named)
      throw new WirefileError(
        'bad-value',
        'evict() retires the sets of a named scope, and this config has no "scopes".',
      );
    named.evict(name, key);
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
}
