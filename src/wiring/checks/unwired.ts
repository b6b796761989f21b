import { addToGroup } from '../../data/plain-data.js';
import { type DetailedDiagnostic, Report, withoutDetail } from '../../errors/report.js';
import { asksToBeBuilt } from '../../plan/plan.js';
import { allEdges, type ServiceNode, type Wiring } from '../wiring.js';

/** Holds back the mistakes of scanned services until it is known whether anything needs them. */
export class Unwired {
  readonly #held = new Map<ServiceNode, Report>();

  constructor(private readonly report: Report) {}

  /** Where a mistake of `node` goes. */
  readonly reportOn = (node: ServiceNode): Report => {
    if (!node.definition.isScanned) return this.report;
    const held = this.#held.get(node) ?? new Report();
    this.#held.set(node, held);
    return held;
  };

  /** Reports the mistakes of each service that is needed. Other services, and their dependents, are marked `unwired`. */
  settle(wiring: Wiring): void {
    const { nodes } = wiring;
    const failing = new Map<ServiceNode, readonly DetailedDiagnostic[]>();
    for (const node of nodes) {
      const { unwired } = node.definition;
      const held = this.#held.get(node)?.detailed;
      if (unwired ?? held?.length) failing.set(node, [...(unwired ?? []), ...(held ?? [])]);
    }
    if (failing.size === 0) return;

    const needed = neededNodes(wiring);
    const dependents = new Map<ServiceNode, ServiceNode[]>();
    for (const node of nodes.filter((one) => !needed.has(one))) {
      for (const { to } of allEdges(node)) addToGroup(dependents, to, node);
    }
    for (const [node, unwired] of failing) {
      if (needed.has(node)) {
        for (const one of unwired) this.report.copy(one);
        continue;
      }
      node.definition = { ...node.definition, unwired: unwired.map(withoutDetail) };
      for (const dependent of dependents.get(node) ?? [])
        if (!failing.has(dependent)) failing.set(dependent, unwired);
    }
  }
}

/** All but the scanned services that nothing needs. An export counts as needed, since its module promises it to others. */
export function neededNodes({ nodes, modules }: Wiring): Set<ServiceNode> {
  const needed = new Set(nodes.filter((node) => isWanted(node) || modules.isExported(node.id)));
  for (const node of needed) for (const { to } of allEdges(node)) needed.add(to);
  return needed;
}

function isWanted({ definition }: ServiceNode): boolean {
  const { isScanned, stop, decorates } = definition;
  return !isScanned || asksToBeBuilt(definition) || (stop ?? decorates) !== undefined;
}
