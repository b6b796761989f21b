import type { Disposer } from '../hooks/disposer.js';
import type { Context } from '../state/context.js';
import type { Events } from '../state/events.js';
import type { Failures } from '../state/failure.js';
import type { Tracing } from '../state/tracing.js';

/** What every stage of one container uses. */
export interface Shared {
  context: Context;
  events: Events;
  failures: Failures;
  disposer: Disposer;
  /** There is none without the `tracer` option. */
  tracing: Tracing | undefined;
}
