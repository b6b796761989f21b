import { isWithin, type Modules } from '../../data/modules.js';
import type { Advice } from '../../errors/advice.js';
import type { Report } from '../../errors/report.js';
import { suggestSpelling } from '../../errors/suggest.js';
import { moduleOf, type ServiceNode, type Wiring } from '../wiring.js';
import { explainAbsence } from './missing-service.js';

export type Decoration = Pick<Wiring, 'byId' | 'decoratedIn' | 'inner'>;

/**
 * Stacks decorators in file order. A decorator can itself be decorated, and a given value never is.
 * A module's decorator of an outside service goes around all the others, and only that module gets it.
 */
export function applyDecorators(
  declared: ReadonlyMap<string, ServiceNode>,
  absent: Wiring['absent'],
  modules: Modules,
  report: Report,
): Decoration {
  const outermost = new Map<ServiceNode, ServiceNode>();
  const wrapped = new Map<ServiceNode, { node: ServiceNode; isDecorator: boolean }>();
  const local: { node: ServiceNode; target: ServiceNode; module: string }[] = [];
  for (const node of declared.values()) {
    const { decorates } = node.definition;
    if (!decorates) continue;
    const target = declared.get(decorates.id);
    if (!target) {
      const absence = explainAbsence(decorates, absent);
      const hint = (): Advice =>
        absence?.hint ?? suggestSpelling(decorates.id, declared.keys(), 'Declare it, or remove "decorates".');
      const message = `"${node.id}" decorates "${decorates.id}", which ${absence?.reason ?? 'is not declared'}`;
      report.error('unknown-service', decorates.at, message, hint);
      continue;
    }
    const module = moduleOf({ modules }, node);
    if (!isWithin(moduleOf({ modules }, target), module)) {
      local.push({ node, target, module });
      continue;
    }
    const previous = outermost.get(target);
    wrapped.set(node, { node: previous ?? target, isDecorator: previous !== undefined });
    if (target.origin !== 'given') outermost.set(target, node);
  }

  const results = new Map<ServiceNode, ServiceNode>();
  const decorated = (start: ServiceNode): ServiceNode => {
    if (!outermost.has(start)) return start;
    const path = new Set<ServiceNode>();
    let node = start;
    for (let next = outermost.get(node); next && !results.has(node); next = outermost.get(node)) {
      path.add(node);
      if (path.has(next)) {
        const message = `"${next.id}" decorates itself, directly or through other decorators`;
        report.error('cycle', next.definition.decorates?.at, message, 'Name the service that it wraps.');
        break;
      }
      node = next;
    }
    const result = results.get(node) ?? node;
    for (const step of path) results.set(step, result);
    return result;
  };

  const byId = new Map<string, ServiceNode>();
  for (const [id, node] of declared) byId.set(id, decorated(node));
  const inner = new Map<ServiceNode, ServiceNode>();
  for (const [decorator, { node, isDecorator }] of wrapped)
    inner.set(decorator, isDecorator ? decorated(node) : node);
  const decoratedIn: Decoration['decoratedIn'] = new Map();
  for (const { node, target, module } of local) {
    const inModule = decoratedIn.get(module) ?? new Map<string, ServiceNode>();
    inner.set(node, inModule.get(target.id) ?? decorated(target));
    if (target.origin !== 'given') decoratedIn.set(module, inModule.set(target.id, decorated(node)));
  }
  return { byId, decoratedIn, inner };
}
