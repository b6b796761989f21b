import { isObjectLike } from '../../data/plain-data.js';
import { warn } from '../../errors/warn.js';
import type { Callable } from '../../targets/call-target.js';
import type { ServiceNode } from '../../wiring/wiring.js';
import type { Lifetime } from '../state/lifetime.js';
import type { Resource } from '../state/owner.js';

/** The instance's own way to be released, if it has one. */
export function findDisposeMethod(instance: unknown): Callable | undefined {
  if (!isObjectLike(instance)) return undefined;
  try {
    const method = instance[Symbol.asyncDispose] ?? instance[Symbol.dispose];
    return typeof method === 'function' ? (method as Callable) : undefined;
  } catch {
    // A strict mock throws on properties that it does not know.
    return undefined;
  }
}

/** Decides who releases an object that several factories return: the first to get it. */
export class Claims {
  readonly #claimed = new WeakMap<object, Lifetime | undefined>();
  readonly #warnedOf = new Set<ServiceNode>();

  /** Marks an instance that belongs to the application, so that no service releases it. */
  reserve(instance: unknown): void {
    if (isObjectLike(instance)) this.#claimed.set(instance, undefined);
  }

  /** Tells whether `node` is the first service to be given this instance. */
  claim(instance: object, node: ServiceNode, lifetime: Lifetime): boolean {
    if (!this.#claimed.has(instance)) {
      this.#claimed.set(instance, lifetime);
      return true;
    }
    const first = this.#claimed.get(instance);
    if (first && first !== lifetime && !first.isRoot && !lifetime.isRoot) this.#warnOfSharing(node);
    return false;
  }

  /** Lets the next service that is given this instance release it. */
  drop({ isClaimed, instance }: Resource): void {
    if (isClaimed) this.#claimed.delete(instance as object);
  }

  #warnOfSharing(node: ServiceNode): void {
    if (node.definition.dispose !== undefined || this.#warnedOf.has(node)) return;
    this.#warnedOf.add(node);
    warn(
      `"${node.id}" gave two open scopes the same instance, and the first will dispose it under the other. ` +
        'If it is shared, as a cached pool is, give the service "dispose: false".',
    );
  }
}
