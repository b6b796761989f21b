import { ignore } from '../../data/promises.js';
import { quoteList } from '../../errors/suggest.js';
import { warnOfError } from '../../errors/warn.js';
import { WirefileError } from '../../errors/wirefile-error.js';
import type { Shared } from '../build/shared.js';
import { within } from '../hooks/deadline.js';
import { inDependencyOrder } from '../hooks/dependency-order.js';
import { disposalError } from '../state/failure.js';
import type { OpenScopes } from './open-scopes.js';
import type { RunningStartHook } from './running-hook.js';
import type { ShutdownProgress } from './shutdown-log.js';

/** Takes a container down, once: delay, stop, drain, dispose. It can say at any time what it is waiting for. */
export class Shutdown implements ShutdownProgress {
  scopesCutOff = 0;
  readonly errors: WirefileError[] = [];
  /** What is awaited in the steps that come before the `stop` hooks. */
  #before: string | undefined;

  constructor(
    private readonly shared: Shared,
    private readonly scopes: OpenScopes,
  ) {}

  /** Serves as usual for `ms`, so that a load balancer can notice that the container is stopping. */
  async delay(ms: number): Promise<void> {
    this.#before = 'the end of "drainDelay"';
    await new Promise((resolve) => setTimeout(resolve, ms));
    this.#before = undefined;
  }

  cancelRetries(): void {
    this.shared.context.root.cancelRetries();
    this.scopes.cancelRetries();
  }

  /** A `start` hook that ends in time is stopped with the others. A later one is stopped when it ends. */
  async awaitStartHook(hook: RunningStartHook): Promise<void> {
    const { id, definition } = hook.resource.node;
    this.#before = `the start hook of "${id}"`;
    await within(definition.start?.timeout ?? this.shared.disposer.timeout, hook.unblocked).catch(ignore);
    this.#before = undefined;
    hook.isLate = true;
  }

  async stopAndDispose(): Promise<void> {
    const { disposer, context } = this.shared;
    await this.#stopStarted();
    await this.scopes.drain(disposer.timeout, this.errors, (count) => (this.scopesCutOff = count));
    await this.scopes.named?.close(this.errors);
    await disposer.drain(context.root);
    // A request in flight may have built a service that has a `stop` hook since the first round.
    await this.#stopStarted();
    await disposer.end(context.root, this.errors);
    context.close();
  }

  get waitingFor(): string {
    const { disposer, context } = this.shared;
    const { count } = this.scopes;
    const builds = [...context.root.builds, ...(this.scopes.named?.builds ?? [])];
    const building = builds.filter(({ waitsOn }) => waitsOn.length === 0);
    const pending = [
      ...new Set(
        [
          this.#before ?? [],
          disposer.runningHooks.map(({ step, node }) => `the ${step} hook of "${node.id}"`),
        ].flat(),
      ),
      ...(count > 0 ? [`${count} open ${count === 1 ? 'scope' : 'scopes'}`] : []),
      ...(building.length > 0 ? [`the build of ${quoteList(building.map(({ node }) => node.id))}`] : []),
    ];
    return pending.join(', and for ') || 'the clean-up of a failed build';
  }

  /** The error for a caller whose `shutdownTimeout` has passed. No caller will see later failures, so they become a warning. */
  timeoutError(ms: number, ended: Promise<unknown>): WirefileError {
    const errors = [...this.errors];
    void ended.then(() => {
      if (this.errors.length > errors.length) warnOfError(disposalError(this.errors.slice(errors.length)));
    });
    const message =
      `dispose() timed out after ${ms} ms, still waiting for ${this.waitingFor}. ` +
      'The disposal goes on. Mend that, or raise "shutdownTimeout".';
    const node = this.shared.disposer.runningHooks[0]?.node;
    const details = {
      ...node?.definition.at,
      serviceId: node?.id,
      errors: errors.length > 0 ? errors : undefined,
    };
    return new WirefileError('timeout', message, details);
  }

  async #stopStarted(): Promise<void> {
    const { disposer, context } = this.shared;
    // A copy, since a hook may build more.
    for (const resource of inDependencyOrder([...(context.root.resources ?? [])], context.root).reverse()) {
      if (resource.state === 'started') await disposer.stop(resource, this.errors);
    }
  }
}
