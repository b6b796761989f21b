import { dirname, resolve } from 'node:path';
import { isPathLike, relativeSpecifier } from '../../data/file-paths.js';
import type { LoadedConfig } from '../../load-config.js';
import type { ServiceNode } from '../../wiring/wiring.js';
import { parseTarget } from '../../targets/parse-target.js';
import { MODULE_EXTENSION } from '../../targets/paths.js';

/** Names a service's target in a way that is the same on every machine, and for the source and its build. */
export function targetName({ definition: { implementation } }: ServiceNode, { plan }: LoadedConfig): string {
  if (implementation.kind === 'method') return implementation.text;
  if (implementation.kind !== 'target') return `(${implementation.kind})`;
  const { target, at } = implementation;
  const { specifier, member } = parseTarget(target.text);
  if (target.kind !== 'module' || !isPathLike(specifier)) return target.text;
  const file = resolve(at?.file === undefined ? plan.base : dirname(at.file), specifier);
  const path = relativeSpecifier(plan.base, file).replace(MODULE_EXTENSION, '');
  return member.length === 0 ? path : `${path}#${member.join('.')}`;
}
