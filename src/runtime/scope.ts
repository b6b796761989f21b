import { ignore } from '../data/promises.js';
import { WirefileError } from '../errors/wirefile-error.js';
import type { Scope } from './api.js';
import { forSlot } from './binder.js';
import { box } from './box.js';
import { within } from './deadline.js';
import type { Directory } from './directory.js';
import { abandonBuilds } from './disposer.js';
import { disposalError } from './failure.js';
import { Lifetime } from './owner.js';
import type { Resolver } from './resolver.js';

const DONE = Promise.resolve();

/** A scope is a small array of slots, and not a container: a child container would cost about 100 µs. */
class RequestScope {
  #ending: Promise<void> | undefined;

  constructor(
    readonly lifetime: Lifetime,
    private readonly scopes: Scopes,
  ) {}

  get(id: string): unknown {
    const { resolver, directory } = this.scopes;
    return resolver.get(directory.find(id), id, this.lifetime);
  }

  async getAsync(id: string): Promise<unknown> {
    const { resolver, directory } = this.scopes;
    return resolver.getAsync(directory.find(id), id, this.lifetime);
  }

  run<T>(fn: (scope: this) => T): T {
    return this.scopes.resolver.context.inScope(this.lifetime, () => fn(this));
  }

  dispose(): Promise<void> {
    if (this.#ending) return this.#ending;
    const errors: WirefileError[] = [];
    const ending = this.end(errors);
    if (ending === DONE && errors.length === 0) return DONE;
    return ending.then(() => (errors.length === 0 ? undefined : Promise.reject(disposalError(errors))));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  /** Disposes it once. Failures go to the `errors` of the first call. */
  end(errors: WirefileError[]): Promise<void> {
    if (this.#ending) return this.#ending;
    this.#ending = DONE;
    const pending = this.scopes.resolver.disposer.end(this.lifetime, errors);
    if (pending) this.#ending = pending.then(() => this.scopes.remove(this));
    else this.scopes.remove(this);
    return this.#ending;
  }
}

/** The open scopes of one container. */
export class Scopes {
  readonly #open = new Set<RequestScope>();
  #onEmpty: (() => void) | undefined;
  #isDraining = false;

  constructor(
    readonly resolver: Resolver,
    readonly directory: Directory,
  ) {}

  create(values: Readonly<Record<string, unknown>> = {}): Scope {
    if (this.#isDraining)
      throw new WirefileError('disposed', 'No scope can open: the container is disposed.');
    const slots: unknown[] = [];
    for (const id of Object.keys(values)) this.#fill(slots, id, values[id]);
    const lifetime = new Lifetime(slots);
    lifetime.isEnding = this.resolver.context.root.isEnding;
    const scope = new RequestScope(lifetime, this);
    this.#open.add(scope);
    return scope as Scope;
  }

  remove(scope: RequestScope): void {
    this.#open.delete(scope);
    if (this.#open.size === 0) this.#onEmpty?.();
  }

  cancelRetries(): void {
    for (const { lifetime } of this.#open) lifetime.cancelRetries();
  }

  /** Refuses new scopes, waits up to `patience` for the open ones, and closes those that are left. */
  async drain(patience: number, errors: WirefileError[]): Promise<void> {
    this.#isDraining = true;
    if (this.#open.size === 0) return;
    await within(patience, new Promise<void>((resolve) => (this.#onEmpty = resolve))).catch(ignore);
    const left = [...this.#open];
    for (const { lifetime } of left) abandonBuilds(lifetime);
    await Promise.all(left.map((scope) => scope.end(errors)));
  }

  #fill(slots: unknown[], id: string, value: unknown): void {
    const recipe = this.directory.findUndecorated(id);
    const { origin, definition } = recipe.node;
    if (definition.scope === 'request') {
      slots[this.resolver.binder.slotOf(recipe)] = forSlot(box(value));
    } else if (origin !== 'given') {
      const message = `A scope cannot supply "${id}", which is a ${definition.scope}. Give it "scope: request".`;
      throw new WirefileError('bad-value', message, { ...definition.at, serviceId: id });
    }
  }
}
