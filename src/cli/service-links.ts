import type { MergedConfig } from '../config/merge/merge-layers.js';
import { didYouMean } from '../errors/suggest.js';
import { WirefileError } from '../errors/wirefile-error.js';
import { explainLeftOut, isLeftOut } from '../wiring/only/left-out.js';
import type { ServiceNode, Wiring } from '../wiring/wiring.js';

/** The service that an id on the command line declares, without its decorators. With `config`, it may be a case. */
export function findService(wiring: Wiring, written: string, config?: MergedConfig): ServiceNode {
  const { nodes, byId } = wiring;
  const id = written.replace(/^@/, '').normalize();
  const isDeclared = byId.has(id) || config?.services.has(id);
  const node = isDeclared ? nodes.find((candidate) => candidate.id === id) : undefined;
  if (node) return node;
  if (isLeftOut(wiring, id))
    throw new WirefileError('unknown-service', explainLeftOut(wiring, id), { serviceId: id });
  const hint = config?.templates.has(id)
    ? 'It is abstract, so name a service that extends it.'
    : didYouMean(id, byId.keys(), '"wirefile list" shows the ones that are.');
  throw new WirefileError('unknown-service', `"${id}" is not a declared service. ${hint}`, { serviceId: id });
}
