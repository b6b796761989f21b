import type { LoadedConfig } from '../../load-config.js';
import type { ServiceNode } from '../../wiring/wiring.js';

/** Names a service's target in a way that is the same on every machine, and for the source and its build. */
export function targetName(
  { definition: { implementation } }: ServiceNode,
  { locator }: LoadedConfig,
): string {
  if (implementation.kind === 'method') return implementation.text;
  if (implementation.kind !== 'target') return `(${implementation.kind})`;
  const { target } = implementation;
  return target.kind === 'module' ? locator.sourceNameOf(target) : target.text;
}
