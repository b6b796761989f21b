import type { Waiting } from '../data/waiting.js';
import { WirefileError } from './wirefile-error.js';

/** Runs `steps` to their end, or refuses the first thing that they would wait for, without beginning it. */
export function runSync<T>(steps: Waiting<T>): T {
  let step = steps.next();
  while (!step.done && step.value.isOptional) step = steps.next();
  if (step.done) return step.value;
  steps.return(undefined as T);
  const { what, hint } = step.value;
  const fix = `Use "await createContainer()".${hint === undefined ? '' : ` ${hint}`}`;
  throw new WirefileError(
    'async-service',
    `${what} has to be awaited, which createContainerSync() cannot do. ${fix}`,
  );
}
