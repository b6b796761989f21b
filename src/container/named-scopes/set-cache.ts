import { RecencyList } from '../../data/recency-list.js';
import type { ScopeDefinition } from '../../plan/plan.js';
import type { Shared } from '../build/shared.js';
import type { Errors } from '../hooks/disposer.js';
import type { ScopeSet, SetKey } from '../state/scope-set.js';

/** The sets of one named scope. It decides when a set is retired, and disposes it when no request uses it any more. */
export class SetCache {
  /** The sets that new requests get. */
  readonly #current = new Map<SetKey, ScopeSet>();
  readonly #byUse = new RecencyList<ScopeSet>();
  /** Every set that is not yet disposed, with its disposal once that has begun. */
  readonly #open = new Map<ScopeSet, Promise<void> | undefined>();
  /** Set when the container's disposal is waiting to hear of failures. */
  #errors: Errors;

  constructor(
    readonly definition: ScopeDefinition,
    /** Its place in the `sets` of a request. */
    readonly index: number,
    private readonly shared: Shared,
  ) {}

  find(key: SetKey): ScopeSet | undefined {
    return this.#current.get(key);
  }

  add(set: ScopeSet): ScopeSet {
    const { max = Infinity, maxAge } = this.definition;
    set.isEnding = this.shared.context.root.isEnding;
    if (maxAge !== undefined) set.ageTimer = this.#startTimer(maxAge, () => this.#retire(set));
    this.#open.set(set, undefined);
    this.#current.set(set.key, set);
    this.#byUse.use(set);
    if (this.#current.size > max) this.#retire(this.#byUse.oldest as ScopeSet);
    return set;
  }

  /** A request has begun to use the set. */
  enter(set: ScopeSet): void {
    set.users++;
    this.#byUse.use(set);
  }

  /** A request that used the set has ended. */
  leave(set: ScopeSet): void {
    if (--set.users > 0) return;
    if (set.isRetired) {
      this.#dispose(set);
    } else if (set.instances.size === 0) {
      // Its builds failed, as they do for an unknown tenant. It must not take the place of a set that works.
      this.#retire(set);
    } else {
      this.#byUse.use(set);
      if (this.definition.idle !== undefined) this.#becomeIdle(set, this.definition.idle);
    }
  }

  /** Retires the sets of these keys, or else all of them. */
  evict(keys: Iterable<SetKey> = this.#current.keys()): void {
    for (const key of keys) {
      const set = this.#current.get(key);
      if (set) this.#retire(set);
    }
  }

  get openSets(): ScopeSet[] {
    return [...this.#open.keys()];
  }

  /** Disposes every set. The requests have ended by now. */
  async close(errors: Errors): Promise<void> {
    this.#errors = errors;
    this.evict();
    for (const disposal of this.#open.values()) await disposal;
  }

  /** Restarting the timer would cost a third of a small request. So a request notes the time, and the timer checks it. */
  #becomeIdle(set: ScopeSet, idle: number): void {
    set.lastUsedAt = Date.now();
    if (!set.idleTimer) this.#waitForIdle(set, idle, idle);
  }

  #waitForIdle(set: ScopeSet, idle: number, ms: number): void {
    const { lastUsedAt } = set;
    set.idleTimer = this.#startTimer(ms, () => {
      set.idleTimer = undefined;
      // If a request is using the set, its end starts the timer again.
      if (set.users > 0) return;
      // If the set was used after this timer started, it still has that much longer to wait.
      const later = Math.min(set.lastUsedAt - lastUsedAt, idle);
      if (later > 0) this.#waitForIdle(set, idle, later);
      else this.#retire(set);
    });
  }

  #startTimer(ms: number, fire: () => void): NodeJS.Timeout {
    return this.#apartFromRequest(() => setTimeout(fire, ms).unref());
  }

  #retire(set: ScopeSet): void {
    set.isRetired = true;
    this.#current.delete(set.key);
    this.#byUse.remove(set);
    clearTimeout(set.idleTimer);
    clearTimeout(set.ageTimer);
    if (set.users === 0) this.#dispose(set);
  }

  /** The disposal begins in a microtask, so that no `dispose` hook runs inside `evict` or another request's `get`. */
  #dispose(set: ScopeSet): void {
    const dispose = async (): Promise<void> => {
      await this.shared.disposer.end(set, this.#errors);
      set.secrets?.retire();
      this.#open.delete(set);
    };
    this.#open.set(
      set,
      this.#apartFromRequest(() => Promise.resolve().then(dispose)),
    );
  }

  /** Keeps what `run` schedules from carrying the request, or the build, that happened to cause it. */
  #apartFromRequest<T>(run: () => T): T {
    const { context } = this.shared;
    return context.outsideScope(() => context.detached(run));
  }
}
