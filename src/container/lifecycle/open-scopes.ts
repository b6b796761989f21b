import { ignore } from '../../data/promises.js';
import { WirefileError } from '../../errors/wirefile-error.js';
import type { Shared } from '../build/shared.js';
import { within } from '../hooks/deadline.js';
import { abandonBuilds } from '../hooks/disposer.js';
import type { NamedScopes } from '../named-scopes/named-scopes.js';
import { Lifetime } from '../state/lifetime.js';
import { runOutcomeHooks } from './outcome-hooks.js';

/** What {@link OpenScopes.end} gives when there was nothing to wait for. */
export const ENDED = Promise.resolve();

export class ScopeLifetime extends Lifetime {
  /** Its place among the open scopes. */
  index = -1;
  ending: Promise<void> | undefined;
  /** The object that `createScope` gave. */
  handle: object | undefined;
  /** The objects that `currentScope` has given to other modules, by the parts of their containers. */
  otherHandles: Map<object, object> | undefined;
  /** Its user has called `dispose()`. A shutdown ends a scope without that. */
  isDisposeCalled = false;
  /** A failed commit is thrown only to the first caller that waits for it. */
  hasThrownSuccessError = false;
  /** The keys of the values that it was opened with. */
  suppliedIds: readonly string[] | undefined;
  /** The slots whose values it took from another scope. */
  inheritedSlots: ReadonlySet<number> | undefined;
}

/** The open scopes of one container. */
export class OpenScopes {
  // A list, since a Set would take a third of a small scope's time.
  readonly #open: ScopeLifetime[] = [];
  #onEmpty: (() => void) | undefined;
  #isDraining = false;

  constructor(
    private readonly shared: Shared,
    /** A request holds the sets that it uses until it has ended. */
    readonly named: NamedScopes | undefined,
  ) {}

  get count(): number {
    return this.#open.length;
  }

  checkOpen(): void {
    if (this.#isDraining)
      throw new WirefileError('disposed', 'No scope can open: the container is disposed.');
  }

  /** A scope is a small array of slots, and not a container: a child container would cost about 100 µs. */
  open(slots: unknown[]): ScopeLifetime {
    const scope = new ScopeLifetime(slots);
    scope.isEnding = this.shared.context.root.isEnding;
    scope.index = this.#open.push(scope) - 1;
    return scope;
  }

  /** Runs its outcome hooks and disposes it, once. Failures go to the `errors` of the first call. */
  end(scope: ScopeLifetime, errors: WirefileError[]): Promise<void> {
    if (scope.ending) return scope.ending;
    scope.ending = ENDED;
    // A build under way may yet ask for a service with an outcome hook.
    const mayHaveHooks = scope.isBusy || scope.outcome?.hasHooks;
    const pending = mayHaveHooks
      ? this.#endWithHooks(scope, errors)
      : this.shared.disposer.end(scope, errors);
    if (pending) scope.ending = pending.then(() => this.#remove(scope));
    else this.#remove(scope);
    return scope.ending;
  }

  cancelRetries(): void {
    for (const scope of this.#open) scope.cancelRetries();
    this.named?.cancelRetries();
  }

  /** Refuses new scopes, waits up to `patience` for the open ones, and cuts short those that are left. */
  async drain(patience: number, errors: WirefileError[], onCutOff: (count: number) => void): Promise<void> {
    this.#isDraining = true;
    if (this.#open.length === 0) return;
    await within(patience, new Promise<void>((resolve) => (this.#onEmpty = resolve))).catch(ignore);
    const left = [...this.#open];
    onCutOff(left.filter(({ ending }) => !ending).length);
    for (const scope of left) {
      scope.ensureOutcome().cutShort();
      abandonBuilds(scope);
    }
    await Promise.all(left.map((scope) => this.end(scope, errors)));
  }

  #endWithHooks(scope: ScopeLifetime, errors: WirefileError[]): Promise<void> {
    scope.cancelRetries();
    return runOutcomeHooks(this.shared, scope, errors, () => this.shared.disposer.end(scope, errors));
  }

  #remove(scope: ScopeLifetime): void {
    if (scope.sets) this.named?.leave(scope);
    const last = this.#open.pop() as ScopeLifetime;
    if (last !== scope) this.#open[(last.index = scope.index)] = last;
    if (this.#open.length === 0) this.#onEmpty?.();
  }
}
