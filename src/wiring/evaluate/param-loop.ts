import { formatChain } from '../../errors/diagnostic.js';
import type { Lookup } from '../../plan/value.js';

export type ParamLookup = Lookup & { kind: 'param' };

/**
 * Describes a loop in which each lookup is written in the param that the one before it names.
 * The description is the same wherever the loop was entered, so that it is reported once.
 */
export function describeLoop(
  loop: readonly ParamLookup[],
  plural: string,
): {
  closing: ParamLookup | undefined;
  message: string;
} {
  const paths = loop.map(({ path }) => path);
  const first = paths.indexOf(paths.toSorted()[0] ?? '');
  const chain = [...paths.slice(first), ...paths.slice(0, first + 1)];
  return { closing: loop[first], message: `The ${plural} form a loop: ${formatChain(chain)}` };
}
