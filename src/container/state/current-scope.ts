import { AsyncLocalStorage } from 'node:async_hooks';

// On Node 20 and 22 every promise pays for each store that is in use, so all containers share this one.
const store = new AsyncLocalStorage<readonly ScopeEntry[]>();
let userCount = 0;

interface ScopeEntry {
  of: CurrentScope<unknown>;
  value: unknown;
}

/** One container's value for the running code, which follows that code through its awaits. */
export class CurrentScope<Value> {
  #isInUse = false;

  get(): Value | undefined {
    if (!this.#isInUse) return undefined;
    return store.getStore()?.find(({ of }) => of === this)?.value as Value | undefined;
  }

  run<T>(value: Value | undefined, run: () => T): T {
    if (!this.#isInUse) userCount++;
    this.#isInUse = true;
    const others = store.getStore()?.filter(({ of }) => of !== this && of.#isInUse) ?? [];
    return store.run([...others, { of: this, value }], run);
  }

  /** The last to close frees the process's promises of the store's cost. */
  close(): void {
    if (this.#isInUse && --userCount === 0) store.disable();
    this.#isInUse = false;
  }
}
