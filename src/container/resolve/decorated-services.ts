import { Report } from '../../errors/report.js';
import type { Bridge } from '../../inversify/bridge.js';
import { checkDecorators, type FoundOf } from '../../inversify/decorators/decorator-edges.js';
import { wireByDecorators } from '../../inversify/decorators/decorator-hooks.js';
import { DecoratorWiring } from '../../inversify/decorators/decorator-wiring.js';
import type { Plan } from '../../plan/plan.js';
import { checkGraphShape } from '../../wiring/checks/graph-shape.js';
import type { Wiring } from '../../wiring/wiring.js';
import type { ImportedTarget, Service } from '../state/service.js';

/** The services that Inversify's decorators wire. Their edges come with their imports, and so do the checks of those. */
export class DecoratedServices {
  readonly #decorators: DecoratorWiring;
  readonly #wired = new Set<Service>();

  constructor(wiring: Wiring, plan: Plan, bridge: Bridge) {
    this.#decorators = new DecoratorWiring(wiring, plan, bridge);
  }

  /** Wires a service by its decorators, if it has any. It gives false if imports are due first. */
  wire(service: Service, target: ImportedTarget, foundOf: FoundOf): boolean {
    const draft = this.#decorators.draft(service.node, target, foundOf);
    if (draft === 'later') return false;
    if (!draft) return true;
    const preDestroy = wireByDecorators(draft);
    if (service.node.definition.dispose === undefined) service.disposeHooks = preDestroy;
    this.#wired.add(service);
    return true;
  }

  /** Throws for a cycle or a captive, if decorators have added to the graph that `root` has `reached`. */
  checkShape(root: Service, reached: ReadonlySet<Service>): void {
    if (this.#wired.size === 0 || ![...reached].some((one) => !one.resolve && this.#wired.has(one))) return;
    const report = new Report();
    checkGraphShape([root.node], report);
    report.throwIfErrors();
  }

  /** Throws for the mistakes of all preloaded classes. */
  checkAll(foundOf: FoundOf): void {
    checkDecorators(this.#decorators, foundOf);
  }
}
