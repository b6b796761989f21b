import { formatPlace } from '../../errors/diagnostic.js';
import type { Reason, AutowireStep } from '../../plan/autowire/reason.js';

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
}

const WHY: Record<AutowireStep, string> = {
  bind: '"bind" gives it',
  type: 'its "type" is that type',
  class: 'it is exactly that type',
  written: 'no other declared service answers to that type',
  scanned: 'no other class answers to that type',
  all: 'all that answer to that type',
  name: 'it has that name',
  container: 'the container itself',
  inner: 'the service that it decorates',
  default: 'it keeps its default',
  optional: 'it is optional, and nothing is offered',
};

export function describeReason({ service, parameter, type, ids, step, at }: Reason): AutowiredParameter {
  const source = formatPlace({ file: at.file, line: at.line });
  return { service, parameter, type, ids, rule: step, why: WHY[step], source };
}
