import type { Report } from '../errors/report.js';
import { inferKind } from '../modules/call-target.js';
import type { Found } from '../modules/names.js';
import type { Target } from '../modules/target.js';
import type { Plan } from '../plan/plan.js';
import { type ServiceNode, targetOf, type Wiring } from '../wiring/wiring.js';
import type { Bridge } from './bridge.js';
import { adopt, DecoratorWiring } from './decorator-wiring.js';
import { type Mistake, reportMistakes } from './mistakes.js';
import type { Decorated } from './read-decorators.js';

/**
 * For a caller that has imported the targets and makes no container: adds the edges, arguments and properties that
 * decorators ask for, and reports their mistakes. A parameter with a mistake is left `undefined`.
 * It gives the services that decorators wire. The caller checks the shape of the graph afterwards.
 */
export function addDecoratorEdges(
  { wiring, plan, report }: { wiring: Wiring; plan: Pick<Plan, 'services'>; report: Report },
  foundOf: (node: ServiceNode, target: Target) => Found | undefined,
  find: Bridge['find'] = () => undefined,
  { undeclaredHint }: { undeclaredHint?: string } = {},
): Map<ServiceNode, Decorated> {
  const decorators = new DecoratorWiring(wiring, plan, { find });
  const wired = new Map<ServiceNode, Decorated>();
  const mistakes: Mistake[] = [];
  for (const node of wiring.nodes) {
    const target = node.origin === 'given' || node.definition.unwired ? undefined : targetOf(node);
    const found = target && foundOf(node, target);
    if (!found) continue;
    const imported = { value: found.value, kind: node.definition.kind ?? inferKind(found) };
    const draft = decorators.draft(node, imported, (other, guess) => foundOf(other, guess)?.value);
    if (typeof draft !== 'object') continue;
    adopt(draft);
    wired.set(node, draft.decorated);
    mistakes.push(...draft.mistakes);
  }
  reportMistakes(mistakes, report, undeclaredHint);
  return wired;
}
