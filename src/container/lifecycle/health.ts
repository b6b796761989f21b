import type { Secrets } from '../../errors/secrets.js';
import { describeThrown } from '../../errors/wirefile-error.js';
import type { Hook } from '../../plan/plan.js';
import type { Linked } from '../../wiring/wiring.js';
import { within } from '../hooks/deadline.js';
import { callHook } from '../hooks/run-hook.js';
import type { Context } from '../state/context.js';
import type { Resource } from '../state/owner.js';

const HEALTH_TIMEOUT = 2000;

/** The result of one service's `health` hook. */
export interface HealthCheck {
  ok: boolean;
  /** How long the hook took. */
  ms: number;
  /** Why it failed, with secrets masked. */
  error?: string;
}

/** Runs the `health` hooks of the singletons that have been built. */
export class HealthChecks {
  /** The result of each hook that has not ended. It stays after a time-out, so a hook that hangs is not called again. */
  readonly #running = new Map<Resource, Promise<HealthCheck>>();

  constructor(
    private readonly context: Context,
    private readonly secrets: Secrets,
  ) {}

  /** Runs all the hooks at the same time, and gives their results by id. It never rejects. */
  async run(): Promise<Record<string, HealthCheck>> {
    const checks = (this.context.root.resources ?? []).flatMap((resource) => {
      const { id, definition } = resource.node;
      if (!definition.health) return [];
      const check = this.#running.get(resource) ?? this.#check(resource, definition.health);
      return check.then((result) => [id, { ...result }] as const);
    });
    return Object.fromEntries(await Promise.all(checks));
  }

  #check(resource: Resource, hook: Hook<Linked>): Promise<HealthCheck> {
    if (resource.state === 'stopped')
      return Promise.resolve({ ok: false, ms: 0, error: 'It has been stopped' });
    const since = performance.now();
    const ms = (): number => Math.round((performance.now() - since) * 10) / 10;
    const failed = (error: string): HealthCheck => ({
      ok: false,
      ms: ms(),
      error: this.secrets.redact(error),
    });
    // Any object with `then` is awaited here, because a query builder does not run its query until then.
    const answer = new Promise((resolve) => {
      resolve(this.context.outsideScope(() => callHook(hook, resource.instance, resource.inputs)));
    });
    const result = within(
      hook.timeout ?? HEALTH_TIMEOUT,
      answer.finally(() => this.#running.delete(resource)),
    ).then(
      (value) => (value === false ? failed(`"${hook.method}" returned false`) : { ok: true, ms: ms() }),
      (thrown: unknown) => failed(describeThrown(thrown)),
    );
    this.#running.set(resource, result);
    return result;
  }
}
