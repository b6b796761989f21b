import type { Secrets } from '../../errors/secrets.js';
import { warn } from '../../errors/warn.js';
import { describeThrown } from '../../errors/wirefile-error.js';

export type EventType =
  'imported' | 'built' | 'retrying' | 'ignored' | 'fell-back' | 'started' | 'stopped' | 'disposed';

export interface ContainerEvent {
  type: EventType;
  id: string;
  /** How long the step itself took, without its dependencies. For `retrying`, the wait that follows. */
  ms: number;
  /** What was thrown: always for `retrying`, `ignored` and `fell-back`, and when a stop or disposal failed. */
  error?: unknown;
}

export type EventListener = (event: ContainerEvent) => unknown;

/** Tells the listener what happens. A listener that throws cannot break a build. */
export class Events {
  /** The global `performance` is a getter. Its first use loads a dozen of Node's modules, and each later one is slow too. */
  readonly #clock: typeof performance | undefined;

  constructor(
    readonly listener: EventListener | undefined,
    private readonly secrets: Pick<Secrets, 'redact'>,
  ) {
    this.#clock = listener && performance;
  }

  /** The start time of a step, to pass to {@link emit}. With no listener the clock is not read. */
  now(): number {
    return this.#clock?.now() ?? 0;
  }

  emit(type: EventType, id: string, since: number, failure?: { error: unknown }): void {
    if (!this.listener) return;
    const ms = this.now() - since;
    this.send(failure ? { type, id, ms, error: failure.error } : { type, id, ms });
  }

  /** A failure that no caller will see. With no listener it is a process warning. */
  tolerate(type: EventType, id: string, since: number, error: unknown, outcome: string): void {
    if (this.listener) this.emit(type, id, since, { error });
    else warn(`"${id}" ${outcome}: ${this.secrets.redact(describeThrown(error))}`);
  }

  send(event: ContainerEvent): void {
    try {
      if ('error' in event) event.error = this.#masked(event.error);
      const result = this.listener?.(event);
      if (result instanceof Promise) result.catch(this.#warnOfListener);
    } catch (error) {
      this.#warnOfListener(error);
    }
  }

  readonly #warnOfListener = (error: unknown): void => {
    warn(`The onEvent listener failed: ${this.secrets.redact(describeThrown(error))}`);
  };

  /** Events end up in logs. So an error whose message holds a secret is replaced by a masked copy. */
  #masked(error: unknown): unknown {
    const message = describeThrown(error);
    const masked = this.secrets.redact(message);
    if (masked === message) return error;
    const { name = 'Error', code } = Object(error) as { name?: unknown; code?: unknown };
    return Object.assign(new Error(masked), { name }, code === undefined ? {} : { code });
  }
}
