import { didYouMean, quoteList } from '../../errors/suggest.js';
import { WirefileError } from '../../errors/wirefile-error.js';
import type { Plan } from '../../plan/plan.js';
import type { OutsideValues } from '../../wiring/evaluate/outside-values.js';
import { Rereader } from '../../wiring/evaluate/rereader.js';
import { buildFor, runBuild, runResolution } from '../build/run.js';
import type { Shared } from '../build/shared.js';
import type { Errors } from '../hooks/disposer.js';
import { type Result, unbox } from '../state/box.js';
import { type Build, isUnfinished, type Steps } from '../state/build.js';
import { Failure } from '../state/failure.js';
import type { Lifetime } from '../state/lifetime.js';
import { Resolution } from '../state/resolution.js';
import { ScopeSet, type SetKey } from '../state/scope-set.js';
import type { Resolve, Service } from '../state/service.js';
import { SetCache } from './set-cache.js';

/** Gives a service for a lifetime: a request, or a set that is building another of its services. */
export type ResolveIn = (lifetime: Lifetime) => Result;

/** The named scopes of one container. It finds the set that a request is to use, and the service in that set. */
export class NamedScopes {
  readonly #caches: readonly SetCache[];

  constructor(
    private readonly shared: Shared,
    private readonly plan: Plan,
    private readonly outside: OutsideValues,
  ) {
    this.#caches = (plan.scopes ?? []).map((scope, index) => new SetCache(scope, index, shared));
  }

  /** `build` makes a new instance of the service, and `keyOf` gives the key of a request, if the scope has one. */
  resolverOf(service: Service, build: Resolve, keyOf: ResolveIn | undefined): ResolveIn {
    const cache = this.#cacheOf(service.scope);
    const inRequest = (request: Lifetime, key: Result): Result => {
      const set = setOf(request, cache) ?? this.#enter(cache, service, request, unbox(key));
      const result = this.#fromSet(set, service, build);
      return isUnfinished(result) ? this.#after(result, service, request, () => result) : result;
    };
    const afterKey = (request: Lifetime, key: Build): Result =>
      this.#after(key, service, request, () => inRequest(request, key));

    return (lifetime) => {
      if (!lifetime.slots) return this.#fromSet(ownSet(lifetime, service), service, build);
      const key = setOf(lifetime, cache) ? undefined : keyOf?.(lifetime);
      return isUnfinished(key) ? afterKey(lifetime, key) : inRequest(lifetime, key);
    };
  }

  /** A request has ended, and its own services are disposed. */
  leave(request: Lifetime): void {
    for (const cache of this.#caches) {
      const set = setOf(request, cache);
      if (set) cache.leave(set);
    }
  }

  evict(name: string, key: unknown): void {
    const cache = this.#cacheOf(name);
    if (key === undefined) {
      cache.evict();
    } else if (cache.definition.key === undefined) {
      throw new WirefileError(
        'bad-value',
        `The scope "${name}" has no key. Call evict('${name}') with its name alone.`,
      );
    } else if (isKey(key)) {
      // An id is often a number in one place and text in another, such as a route's parameter.
      cache.evict([String(key), ...(String(Number(key)) === String(key) ? [Number(key)] : [])]);
    } else {
      throw new WirefileError(
        'bad-value',
        `The key for evict() must be text or a number, and it is ${describeKind(key)}.`,
      );
    }
  }

  get builds(): Build[] {
    return this.#openSets.flatMap(({ builds }) => builds);
  }

  cancelRetries(): void {
    for (const set of this.#openSets) set.cancelRetries();
  }

  async close(errors: Errors): Promise<void> {
    await Promise.all(this.#caches.map((cache) => cache.close(errors)));
  }

  get #openSets(): ScopeSet[] {
    return this.#caches.flatMap(({ openSets }) => openSets);
  }

  #cacheOf(name: unknown): SetCache {
    const cache = this.#caches.find(({ definition }) => definition.name === name);
    if (cache) return cache;
    const names = this.#caches.map(({ definition }) => definition.name);
    const text = String(name);
    const hint = didYouMean(text, names, `The named scopes are ${quoteList(names)}.`);
    throw new WirefileError('bad-value', `"${text}" is not declared under "scopes". ${hint}`);
  }

  /** Gives a request its set, which it keeps until it ends. */
  #enter(cache: SetCache, { node, scopeKey }: Service, request: Lifetime, key: unknown): ScopeSet {
    // A closed request would never leave the set again.
    if (request.isClosed)
      throw new Failure('disposed', node, 'was asked for after its scope had been disposed.');
    if (scopeKey && !isKey(key)) {
      const problem = `is the key of the scope "${cache.definition.name}", so it must be text or a number. It is ${describeKind(key)}.`;
      throw new Failure('bad-value', scopeKey.node, problem);
    }
    const set = cache.find(key as SetKey) ?? cache.add(new ScopeSet(node, key as SetKey, this.#openRereader));
    cache.enter(set);
    return ((request.sets ??= new Array<Lifetime | undefined>(this.#caches.length))[cache.index] = set);
  }

  #fromSet(set: ScopeSet, service: Service, build: Resolve): Result {
    const known = set.instances.get(service);
    return known === undefined ? this.#buildIn(set, service, build) : known;
  }

  #buildIn(set: ScopeSet, service: Service, build: Resolve): Result {
    // A stale password may be what failed, so the next attempt reads its files and resolvers again.
    const forget = (): void => {
      set.instances.delete(service);
      set.rereader = undefined;
    };
    try {
      const result = this.shared.context.outsideScope(() => buildFor(this.shared, set, service.node, build));
      set.instances.set(service, result);
      if (isUnfinished(result)) result.onFailed(forget);
      return result;
    } catch (thrown) {
      forget();
      throw thrown;
    }
  }

  /** A build of the request's own that waits for `awaited`. The request can give up on it without harming other requests. */
  #after(awaited: Build, { node }: Service, request: Lifetime, next: () => Result): Result {
    const { shared } = this;
    function* steps(): Steps<unknown> {
      yield [awaited];
      const result = next();
      if (isUnfinished(result)) yield [result];
      return unbox(result);
    }
    const resolution = new Resolution(node, request, shared.context.caller());
    return runResolution(shared, resolution, () => runBuild(shared, node, false, steps), request);
  }

  readonly #openRereader = (set: ScopeSet): Rereader =>
    new Rereader(this.plan, this.outside.reopen((set.secrets ??= this.outside.secrets.branch())));
}

/** The set of this named scope that a request is using, if it has asked for one. */
function setOf(request: Lifetime, { index }: SetCache): ScopeSet | undefined {
  const set = request.sets?.[index];
  return set instanceof ScopeSet ? set : undefined;
}

/** Outside a request, only a set that is building one of its services can ask for another. */
function ownSet(lifetime: Lifetime, { node, scope }: Service): ScopeSet {
  if (lifetime instanceof ScopeSet && lifetime.member.definition.scope === scope) return lifetime;
  const problem = `has the scope "${scope}", and no request scope is open. Use createScope(), runInScope() or scopePerRequest().`;
  throw new Failure('no-scope', node, problem);
}

function isKey(key: unknown): key is string | number {
  return typeof key === 'string' || Number.isFinite(key);
}

/** The key may come from a client, so messages give its kind and never its content. */
function describeKind(key: unknown): string {
  if (key === undefined || key === null || typeof key === 'number') return String(key);
  if (Array.isArray(key)) return 'a list';
  return typeof key === 'object' ? 'an object' : `a ${typeof key}`;
}
