import type { Kind } from '../../targets/target.js';
import type { ServiceNode } from '../wiring.js';

/** What the config asks of an imported target that it cannot do. `problem` follows the service's id. */
export function misuseOf(
  { definition: { args, partial } }: ServiceNode,
  value: unknown,
  kind: Kind,
): { problem: string; hint: string } | undefined {
  if (typeof value === 'function' || (kind === 'value' && args === undefined && !partial)) return undefined;
  const use = kind === 'value' ? 'given arguments' : `used as a ${kind}`;
  const problem = `is wired wrongly: its target is not a function, so it cannot be ${use}`;
  return { problem, hint: "Check the export's name." };
}
