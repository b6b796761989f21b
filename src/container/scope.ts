import { WirefileError } from '../errors/wirefile-error.js';
import type { Scope } from './api.js';
import type { Shared } from './build/shared.js';
import { ENDED, type OpenScopes, type ScopeLifetime } from './lifecycle/open-scopes.js';
import { runOutcomeHooks } from './lifecycle/outcome-hooks.js';
import type { Catalog } from './resolve/catalog.js';
import type { Resolver } from './resolve/resolver.js';
import { box, type Result } from './state/box.js';
import { disposalError } from './state/failure.js';

/** The parts of a container that its scopes use. */
export interface ScopeParts {
  shared: Shared;
  catalog: Catalog;
  resolver: Resolver;
  scopes: OpenScopes;
}

/** What `runInScope` and the HTTP middleware need to know about a scope, to report success only after the commit. */
class OutcomeView {
  constructor(
    private readonly parts: ScopeParts,
    private readonly lifetime: ScopeLifetime,
    private readonly throwSuccessError: () => void,
  ) {}

  /** Any service of the config has an outcome hook. */
  get mayHaveHooks(): boolean {
    return this.parts.catalog.hasOutcomeHooks;
  }

  /** A service with either outcome hook is built, or being built. */
  get hasHooks(): boolean {
    return this.lifetime.outcome?.hasHooks === true;
  }

  /** The same for `onSuccess` alone. */
  get awaitsSuccess(): boolean {
    return this.lifetime.outcome?.awaitsSuccess === true;
  }

  get hasFailed(): boolean {
    return this.lifetime.outcome?.failure !== undefined;
  }

  /** Work was undone only because the scope was disposed before anyone had said how it went. */
  get wasUndecided(): boolean {
    return this.lifetime.outcome?.wasUndecided === true;
  }

  /** Runs the outcome hooks that are due, and disposes nothing. It rejects if work that was done was not committed. */
  async settle(): Promise<void> {
    await runOutcomeHooks(this.parts.shared, this.lifetime, undefined);
    this.throwSuccessError();
  }
}

export type ScopeOutcome = OutcomeView;

export let outcomeOf: (scope: Scope<never> | Scope) => ScopeOutcome;

/** The scope that users hold. `Scope` in api.ts states its contract. Its fields are private, so that logging it prints no secret. */
export class RequestScope {
  readonly #parts: ScopeParts;
  readonly #lifetime: ScopeLifetime;
  #isDisposed = false;
  #hasThrownSuccessError = false;

  static {
    outcomeOf = (given) => {
      const scope = given as unknown as RequestScope;
      return new OutcomeView(scope.#parts, scope.#lifetime, () => scope.#throwAny([], true));
    };
  }

  constructor(parts: ScopeParts, values: Readonly<Record<string, unknown>> | undefined) {
    parts.scopes.checkOpen();
    const slots: Result[] = [];
    if (values) for (const id of Object.keys(values)) supply(parts.catalog, slots, id, values[id]);
    this.#parts = parts;
    this.#lifetime = parts.scopes.open(slots);
  }

  get(id: string): unknown {
    const { resolver, catalog } = this.#parts;
    return resolver.get(catalog.find(id), id, this.#lifetime);
  }

  async getAsync(id: string): Promise<unknown> {
    const { resolver, catalog } = this.#parts;
    return resolver.getAsync(catalog.find(id), id, this.#lifetime);
  }

  run<T>(fn: (scope: this) => T): T {
    return this.#parts.shared.context.inScope(this.#lifetime, () => fn(this));
  }

  succeed(): void {
    if (!this.#isDisposed) this.#lifetime.ensureOutcome().isDone = true;
  }

  fail(error?: unknown): void {
    this.#lifetime.ensureOutcome().fail(error);
  }

  dispose(): Promise<void> {
    const isFirst = !this.#isDisposed;
    this.#isDisposed = true;
    const errors: WirefileError[] = [];
    const ending = this.#parts.scopes.end(this.#lifetime, errors);
    if (!isFirst || (ending === ENDED && errors.length === 0)) return ending;
    return ending.then(() => this.#throwAny(errors, !this.#hasThrownSuccessError));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  #throwAny(errors: readonly WirefileError[], withSuccessError: boolean): void {
    const { isDone, successError } = this.#lifetime.outcome ?? {};
    if (withSuccessError && isDone && successError) {
      this.#hasThrownSuccessError = true;
      throw disposalError([successError, ...errors], { cause: successError.cause ?? successError });
    }
    if (errors.length > 0) throw disposalError(errors);
  }
}

function supply(catalog: Catalog, slots: Result[], id: string, value: unknown): void {
  // A service that `when` has turned off may still be supplied, so that the app needs no condition of its own.
  if (catalog.wiring.absent.has(id)) return;
  const service = catalog.findUndecorated(id);
  const { origin, definition } = service.node;
  if (service.scope === 'request') {
    slots[catalog.assignSlot(service)] = box(value);
  } else if (origin !== 'given') {
    const message = `A scope cannot supply "${id}", which is a ${service.scope}. Give it "scope: request".`;
    throw new WirefileError('bad-value', message, { ...definition.at, serviceId: id });
  }
}
