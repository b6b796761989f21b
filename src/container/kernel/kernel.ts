import { KernelContainer } from '../../inversify/kernel-container.js';

/**
 * The Inversify container under a wirefile container. It links the services: each has one binding, whose value is
 * the function that gives the service, and Inversify injects the same functions of its dependencies.
 * An application's own Inversify code never sees this container. That is the bridge's job.
 */
export class Kernel<Linked> {
  readonly #inversify = new KernelContainer({ defaultScope: 'Singleton' });

  /** Adds a binding and gives its key. `link` is called once, with the values of `dependencies`. */
  bind(name: string, dependencies: readonly symbol[], link: (...dependencies: Linked[]) => Linked): symbol {
    const key = Symbol(name);
    this.#inversify.bind(key).toResolvedValue(link, dependencies as never);
    return key;
  }

  get(key: symbol): Linked {
    return this.#inversify.get<Linked>(key);
  }
}
