import { isNamedScope } from '../data/scope-names.js';
import { WirefileError } from '../errors/wirefile-error.js';
import type { Scope } from './api.js';
import type { Shared } from './build/shared.js';
import { ENDED, type OpenScopes, type ScopeLifetime } from './lifecycle/open-scopes.js';
import { releaseEarly } from './lifecycle/release-early.js';
import { runOutcomeHooks } from './lifecycle/outcome-hooks.js';
import type { Catalog } from './resolve/catalog.js';
import type { Resolver } from './resolve/resolver.js';
import { box, type Result } from './state/box.js';
import { disposalError } from './state/failure.js';

export type ScopeValues = Readonly<Record<string, unknown>>;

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

  /** The config has a named scope. */
  get mayUseSets(): boolean {
    return this.parts.scopes.named !== undefined;
  }

  /** It uses a set of a named scope, which may close as soon as this scope has ended. */
  get usesSets(): boolean {
    return this.lifetime.sets !== undefined;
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

  /** It failed only because a shutdown would wait no longer. */
  get isCutShort(): boolean {
    return this.lifetime.outcome?.isCutShort === true;
  }

  /** An `onSuccess` hook has run to its end. */
  get hasCommitted(): boolean {
    return this.lifetime.outcome?.hasCommitted === true;
  }

  /** Whether the running code is in this scope. */
  get isCurrent(): boolean {
    return this.parts.shared.context.lifetime() === this.lifetime;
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

  /**
   * After {@link settle}: disposes the services that have an outcome hook, and their dependents. The scope stays open
   * for its other services. It never rejects: a failed disposal is an event or a warning.
   */
  releaseEarly(): Promise<void> {
    return releaseEarly(this.parts.shared, this.parts.catalog, this.lifetime);
  }
}

export type ScopeOutcome = OutcomeView;

export let outcomeOf: (scope: Scope<never> | Scope) => ScopeOutcome;

/** Opens a scope. It starts with the values that `outer` was given, and `values` wins over those. */
export function openScope(
  parts: ScopeParts,
  values: ScopeValues | undefined,
  outer?: ScopeLifetime,
): RequestScope {
  parts.scopes.checkOpen();
  const slots: Result[] = [];
  // Values are inherited by slot, because the same id may mean another service in the module that opened `outer`.
  const inherited = outer && suppliedSlotsOf(outer);
  if (inherited) for (const slot of inherited) slots[slot] = outer.slots?.[slot];
  const ids = values && Object.keys(values);
  if (ids) {
    for (const id of ids) {
      const slot = slotToSupply(parts.catalog, id);
      if (slot !== undefined) slots[slot] = box(values[id]);
    }
  }
  const lifetime = parts.scopes.open(slots);
  lifetime.suppliedIds = ids;
  lifetime.inheritedSlots = inherited;
  return (lifetime.handle = new RequestScope(parts, lifetime));
}

/** The slots that hold the values that a scope was opened with. */
let suppliedSlotsOf: (lifetime: ScopeLifetime) => ReadonlySet<number>;

/** The object for an open scope that finds ids as the container of `parts` does. Another module may have opened it. */
export let handleOf: (parts: ScopeParts, lifetime: ScopeLifetime) => RequestScope;

/** The scope that users hold. `Scope` in api.ts states its contract. Its fields are private, so that logging it prints no secret. */
export class RequestScope {
  readonly #parts: ScopeParts;
  readonly #lifetime: ScopeLifetime;

  static {
    outcomeOf = (given) => {
      const scope = given as unknown as RequestScope;
      return new OutcomeView(scope.#parts, scope.#lifetime, () => scope.#throwAny([], true));
    };
    suppliedSlotsOf = ({ handle, suppliedIds = [], inheritedSlots = [] }) => {
      const { catalog } = (handle as RequestScope).#parts;
      return new Set([...inheritedSlots, ...suppliedIds.flatMap((id) => slotToSupply(catalog, id) ?? [])]);
    };
    handleOf = (parts, lifetime) => {
      const first = lifetime.handle as RequestScope;
      if (first.#parts === parts) return first;
      const others = (lifetime.otherHandles ??= new Map());
      if (!others.has(parts)) others.set(parts, new RequestScope(parts, lifetime));
      return others.get(parts) as RequestScope;
    };
  }

  constructor(parts: ScopeParts, lifetime: ScopeLifetime) {
    this.#parts = parts;
    this.#lifetime = lifetime;
  }

  get error(): unknown {
    const lifetime = this.#lifetime;
    return this.#parts.shared.context.outcomeHookOf(lifetime)?.reason ?? lifetime.outcome?.failure?.reason;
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
    if (!this.#lifetime.isDisposeCalled) this.#lifetime.ensureOutcome().isDone = true;
  }

  fail(error?: unknown): void {
    this.#lifetime.ensureOutcome().fail(error);
  }

  dispose(): Promise<void> {
    const isFirst = !this.#lifetime.isDisposeCalled;
    this.#lifetime.isDisposeCalled = true;
    const errors: WirefileError[] = [];
    const ending = this.#parts.scopes.end(this.#lifetime, errors);
    if (!isFirst || (ending === ENDED && errors.length === 0)) return ending;
    return ending.then(() => this.#throwAny(errors, !this.#lifetime.hasThrownSuccessError));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  #throwAny(errors: readonly WirefileError[], withSuccessError: boolean): void {
    const { isDone, successError } = this.#lifetime.outcome ?? {};
    if (withSuccessError && isDone && successError) {
      this.#lifetime.hasThrownSuccessError = true;
      throw disposalError([successError, ...errors], { cause: successError.cause ?? successError });
    }
    if (errors.length > 0) throw disposalError(errors);
  }
}

/** The slot that takes a scope's value for `id`, or `undefined` if the value is not needed. */
function slotToSupply(catalog: Catalog, id: string): number | undefined {
  // A service that `when` or `only` has left out may still be supplied, so that the app needs no condition of its own.
  if (catalog.isAbsent(id)) return undefined;
  const service = catalog.findUndecorated(id);
  if (service.scope === 'request') return catalog.assignSlot(service);
  const { origin, definition } = service.node;
  if (origin === 'given') return undefined;
  const message = `A scope cannot supply "${id}", ${isNamedScope(service.scope) ? `whose scope is "${service.scope}"` : `which is a ${service.scope}`}. Give it "scope: request".`;
  throw new WirefileError('bad-value', message, { ...definition.at, serviceId: id });
}
