import type { Container, ContainerModule, ServiceIdentifier } from 'inversify';
import { canGenerateCode } from '../generated-code.js';

export type { Container as InversifyContainer, ContainerModule };

export type InversifyClass = typeof Container;

export type Factory = (...dependencies: unknown[]) => unknown;

/**
 * The Inversify container under a wirefile container. It plans the graph, injects, and holds singleton and
 * transient scope. What passes through it is never a promise or anything like one: see `Box`.
 */
export class Kernel {
  readonly inversify: Container;
  /** False where the process forbids `new Function`. Everything works there, but transients are slower. */
  readonly generatesCode = canGenerateCode();

  constructor(Inversify: InversifyClass, parent?: Container) {
    this.inversify = new Inversify({ parent, jitless: !this.generatesCode, defaultScope: 'Transient' });
  }

  bindTransient(key: ServiceIdentifier, factory: Factory, dependencies: symbol[] = []): void {
    this.inversify.bind(key).toResolvedValue(factory, dependencies as never);
  }

  /** Gives the way to drop the value, so that the next `get` calls `factory` again. */
  bindSingleton(key: symbol, factory: Factory, dependencies: symbol[] = []): () => void {
    const bind = (): unknown =>
      this.inversify
        .bind(key)
        .toResolvedValue(factory, dependencies as never)
        .inSingletonScope();
    bind();
    return () => {
      this.inversify.unbind(key);
      bind();
    };
  }

  get(key: symbol): unknown {
    return this.inversify.get(key);
  }
}
