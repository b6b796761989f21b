import type { WirefileError } from '../../errors/wirefile-error.js';
import type { ServiceNode } from '../../wiring/wiring.js';

/** How a scope's work went, which decides between `onSuccess` and `onFailure`. A failure is final. */
export class Outcome {
  /** A service with either hook is built, or being built. */
  hasHooks = false;
  /** The same for `onSuccess` alone. */
  awaitsSuccess = false;
  /** The scope's own code has said that its work is done. Without that, it has failed. */
  isDone = false;
  failure: { reason: unknown } | undefined;
  /** It failed only because the container would wait no longer. */
  isCutShort = false;
  /** It failed only because it was disposed before anyone had said how it went. */
  wasUndecided = false;
  /** An `onSuccess` hook has run to its end. */
  hasCommitted = false;
  /** Why work that was done was not committed: an `onSuccess` threw, or was given no turn. */
  successError: WirefileError | undefined;
  /** The services that were disposed soon after their outcome hook, before the scope ended. */
  released: Set<ServiceNode> | undefined;

  get hasSucceeded(): boolean {
    return this.isDone && !this.failure;
  }

  fail(reason: unknown): void {
    this.failure ??= { reason };
  }

  cutShort(): void {
    this.isCutShort ||= !this.failure;
    this.fail(undefined);
  }
}
