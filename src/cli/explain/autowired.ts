import { formatPlace } from '../../errors/diagnostic.js';
import type { AutowireStep, AutowiringReview, Loser, Reason } from '../../plan/autowire/reason.js';

/** What autowiring gave one parameter, and why. */
export interface AutowiredParameter {
  /** The service that is explained, or one of its cases. */
  service: string;
  parameter: string;
  type?: string;
  /** The services that were chosen. */
  ids: readonly string[];
  rule: AutowireStep;
  why: string;
  /** Where the parameter is declared. */
  source: string;
  /** The services that have its type, or nearly have it, and were not chosen. */
  notChosen?: Loser[];
}

const WHY: Record<AutowireStep, string> = {
  bind: '"bind" gives it',
  type: 'its "type" is that type',
  class: 'it is exactly that type',
  written: 'no other declared service answers to that type',
  scanned: 'no other class answers to that type',
  id: 'of several that answer to that type, it is named like the parameter',
  generic: 'it is generic, and nothing else answers to that type',
  member: 'it is a member of that service',
  null: 'nothing is offered, so it gets null',
  all: 'all that answer to that type',
  name: 'it has that name',
  container: 'the container itself',
  inner: 'the service that it decorates',
  default: 'it keeps its default',
  optional: 'it is optional, and nothing is offered',
  withdrawn: 'it is optional, and filling it would be an error',
};

export function describeReason(reason: Reason, review: AutowiringReview | undefined): AutowiredParameter {
  const { service, parameter, type, ids, step, at } = reason;
  const losers = review?.losersOf(reason) ?? [];
  const source = formatPlace({ file: at.file, line: at.line });
  return {
    service,
    parameter,
    type,
    ids,
    rule: step,
    why: WHY[step],
    source,
    notChosen: losers.length > 0 ? losers : undefined,
  };
}
