import { Container, type ContainerModule, type ServiceIdentifier } from 'inversify';

export type { Container as InversifyContainer, ContainerModule };

export type Factory = (...dependencies: unknown[]) => unknown;

/**
 * The Inversify container under a wirefile container. It plans the graph, injects, and holds singleton and
 * transient scope. What passes through it is never a promise or anything like one: see `Box`.
 */
export class Kernel {
  readonly inversify: Container;

  constructor(parent?: Container) {
    // Without its JIT, Inversify generates no code, so it also runs where that is forbidden.
    this.inversify = new Container({ parent, jitless: true, defaultScope: 'Transient' });
  }

  bindTransient(key: ServiceIdentifier, factory: Factory, dependencies: symbol[] = []): void {
    this.inversify.bind(key).toResolvedValue(factory, dependencies as never);
  }

  bindSingleton(key: symbol, factory: () => unknown): void {
    this.inversify.bind(key).toResolvedValue(factory).inSingletonScope();
  }

  /** Drops a singleton's value, so that the next `get` calls `factory`. */
  resetSingleton(key: symbol, factory: () => unknown): void {
    this.inversify.unbind(key);
    this.bindSingleton(key, factory);
  }

  get(key: symbol): unknown {
    return this.inversify.get(key);
  }
}
