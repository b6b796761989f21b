import { KernelContainer } from '../../inversify/kernel-container.js';

export type Factory = (...dependencies: unknown[]) => unknown;

/**
 * The Inversify container under a wirefile container. It holds a binding for each service, injects, and keeps
 * singletons. An application's own Inversify code never sees it: that is the bridge's job.
 */
export class Kernel {
  readonly #inversify = new KernelContainer({ defaultScope: 'Transient' });

  bindTransient(key: symbol, factory: Factory, dependencies: readonly symbol[]): void {
    this.#inversify.bind(key).toResolvedValue(factory, dependencies as never);
  }

  bindSingleton(key: symbol, factory: Factory, dependencies: readonly symbol[]): void {
    this.#inversify
      .bind(key)
      .toResolvedValue(factory, dependencies as never)
      .inSingletonScope();
  }

  unbind(key: symbol): void {
    this.#inversify.unbind(key);
  }

  get(key: symbol): unknown {
    return this.#inversify.get(key);
  }
}
