import type { ServiceNode } from '../../wiring/wiring.js';
import type { Result } from './box.js';
import { Outcome } from './outcome.js';
import { Owner } from './owner.js';

/** The owner of what lasts as long as the container, a request scope, or one set of a named scope. */
export class Lifetime extends Owner {
  /** How a scope's work went. It is made on first use, since most scopes never need it. */
  outcome: Outcome | undefined;
  /** For a request scope: the set that it uses of each named scope. */
  sets: (Lifetime | undefined)[] | undefined;
  #closeListeners: (() => void)[] | undefined;

  /** A request scope has one slot for each request service. Other lifetimes have none. */
  constructor(readonly slots: Result[] | undefined) {
    super();
  }

  /** It is the container's own lifetime. */
  get isRoot(): boolean {
    return !this.slots;
  }

  ensureOutcome(): Outcome {
    return (this.outcome ??= new Outcome());
  }

  /** Notes the outcome hooks of a service that is about to be built. */
  expectHooksOf({ onSuccess, onFailure }: ServiceNode['definition']): void {
    if (onSuccess ?? onFailure) this.ensureOutcome().hasHooks = true;
    if (onSuccess) this.ensureOutcome().awaitsSuccess = true;
  }

  onClose(listener: () => void): void {
    (this.#closeListeners ??= []).push(listener);
  }

  /** After this, asking it for a service throws `disposed`. */
  override close(): void {
    if (this.#closeListeners) for (const listener of this.#closeListeners.splice(0)) listener();
    this.isClosed = true;
  }
}
