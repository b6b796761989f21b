import { KernelContainer } from '../../inversify/kernel-container.js';

/** Links the binding at `index` to those at `dependencies`, in the kernel whose `get` is running. */
let linkNow: ((index: number, dependencies: number[]) => void) | undefined;

/**
 * Inversify makes a `WeakRef` to each binding that it plans, and that keeps the binding alive until the current job
 * ends. So a binding holds only an index, or containers that one loop makes and drops would all stay in memory.
 */
function factoryOf(index: number): (...dependencies: number[]) => number {
  return (...dependencies) => {
    linkNow?.(index, dependencies);
    return index;
  };
}

/**
 * The Inversify container under a wirefile container. It links the services: each has one binding, whose value is
 * the function that gives the service, and Inversify injects the same functions of its dependencies.
 * An application's own Inversify code never sees this container. That is the bridge's job.
 */
export class Kernel<Linked> {
  readonly #inversify = new KernelContainer({ defaultScope: 'Singleton' });
  /** By index: a binding's `link` function until that has run, and its value from then on. */
  readonly #links: (((dependencies: Linked[]) => Linked) | undefined)[] = [];
  readonly #values: (Linked | undefined)[] = [];

  /** Adds a binding and gives its key. `link` is called once, with the values of `dependencies`. */
  bind(name: string, dependencies: readonly symbol[], link: (dependencies: Linked[]) => Linked): symbol {
    const key = Symbol(name);
    this.#values.push(undefined);
    this.#inversify.bind(key).toResolvedValue(factoryOf(this.#links.push(link) - 1), dependencies as never);
    return key;
  }

  get(key: symbol): Linked {
    const valueAt = (index: number): Linked => this.#values[index] as Linked;
    linkNow = (index, dependencies) => {
      this.#values[index] = this.#links[index]?.(dependencies.map(valueAt));
      this.#links[index] = undefined;
    };
    try {
      return valueAt(this.#inversify.get(key));
    } finally {
      linkNow = undefined;
    }
  }
}
