import { child, scalarOf } from '../../config/tree.js';
import type { LoadedConfig } from '../../load-config.js';
import type { ServiceNode } from '../../wiring/wiring.js';

/** The services with `checkTypes: false`, and their inline services. */
export function uncheckedNodes({ wiring, config }: LoadedConfig): Set<ServiceNode> {
  const isOff = ({ id }: ServiceNode): boolean =>
    scalarOf(child(config.services.get(id)?.settings, 'checkTypes')) === false;
  const nodes = new Set(wiring.nodes.filter(isOff));
  for (const node of nodes) for (const { to } of node.injected) if (to.origin === 'inline') nodes.add(to);
  return nodes;
}

/** Whether the service has a mistake that has been reported, or is a scanned class that cannot be wired. */
export function isUnsound({ definition }: ServiceNode): boolean {
  return definition.isBroken === true || definition.unwired !== undefined;
}
