import { warn } from '../errors/warn.js';
import { describeThrown } from '../errors/wirefile-error.js';
import type { Wiring } from '../wiring/wiring.js';
import type { Scope } from './api.js';
import { Directory } from './directory.js';
import type { InversifyContainer } from './kernel/kernel.js';
import { Lifecycle } from './lifecycle.js';
import type { Resolver } from './resolver.js';
import { Scopes } from './scope.js';

type ScopeValues = Readonly<Record<string, unknown>>;

/** The container that users hold. `Container` in api.ts states its contract. */
export class ServiceContainer {
  readonly ids: readonly string[];
  /** Singletons that have been asked for, in front of the kernel: a second `get` is one lookup. */
  readonly #shared = new Map<string, unknown>();
  readonly #resolver: Resolver;
  readonly #directory: Directory;
  readonly #scopes: Scopes;
  readonly #lifecycle: Lifecycle;
  readonly #readParam: (path: string) => unknown;
  #isPublished = false;

  constructor(
    wiring: Wiring,
    resolver: Resolver,
    startTimeout: number,
    readParam: (path: string) => unknown,
  ) {
    this.ids = Object.freeze([...wiring.byId.keys()]);
    this.#resolver = resolver;
    this.#directory = new Directory(wiring, resolver);
    this.#scopes = new Scopes(resolver, this.#directory);
    this.#lifecycle = new Lifecycle(wiring.nodes, resolver, this.#scopes, startTimeout);
    this.#readParam = readParam;
    resolver.container = this;
    resolver.context.root.onClose = () => this.#shared.clear();
  }

  get(id: string): unknown {
    return this.#shared.get(id) ?? this.#resolve(id);
  }

  async getAsync(id: string): Promise<unknown> {
    return this.#shared.get(id) ?? (await this.#resolver.getAsync(this.#directory.find(id), id, undefined));
  }

  tagged(name: string): unknown[] {
    const list = this.#directory.findTagged(name);
    return list ? (this.#resolver.get(list, list.node.id, undefined) as unknown[]) : [];
  }

  async taggedAsync(name: string): Promise<unknown[]> {
    const list = this.#directory.findTagged(name);
    return list ? ((await this.#resolver.getAsync(list, list.node.id, undefined)) as unknown[]) : [];
  }

  has(id: string): boolean {
    return this.#directory.has(id);
  }

  param(path: string): unknown {
    return this.#readParam(path);
  }

  createScope(values?: ScopeValues): Scope {
    return this.#scopes.create(values);
  }

  async runInScope(values: ScopeValues | undefined, fn: (scope: Scope) => unknown): Promise<unknown> {
    const scope = this.#scopes.create(values);
    let result: unknown;
    try {
      result = await scope.run(fn);
    } catch (error) {
      // The caller's own error is the one to throw.
      await scope.dispose().catch((failure: unknown) => warn(describeThrown(failure)));
      throw error;
    }
    await scope.dispose();
    return result;
  }

  start(): Promise<void> {
    return this.#lifecycle.start();
  }

  dispose(): Promise<void> {
    return this.#lifecycle.dispose();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  get inversify(): InversifyContainer {
    this.publish();
    return this.#resolver.kernel.inversify;
  }

  /** Binds every service under its id and tags. That waits until Inversify code can ask, since most apps have none. */
  publish(): void {
    if (this.#isPublished) return;
    this.#isPublished = true;
    const { userBindings } = this.#resolver;
    const { byId, tags } = this.#directory.wiring;
    const getter = (id: string) => () => this.#resolver.getEither(this.#directory.find(id), id);
    for (const id of this.ids) userBindings.publish(id, getter(id));
    for (const [tag, ids] of tags) {
      if (!byId.has(tag)) for (const id of ids) userBindings.publishTagged(tag, getter(id));
    }
  }

  #resolve(id: string): unknown {
    const recipe = this.#directory.find(id);
    const instance = this.#resolver.get(recipe, id, undefined);
    if (recipe.isShared) this.#shared.set(id, instance);
    return instance;
  }
}
