import { Report } from '../../errors/report.js';
import { inferKind } from '../../targets/call-target.js';
import type { OwnedValue } from '../../targets/names.js';
import type { Target } from '../../targets/target.js';
import type { Plan } from '../../plan/plan.js';
import { checkGraphShape } from '../../wiring/checks/graph-shape.js';
import { neededNodes } from '../../wiring/checks/unwired.js';
import { type ServiceNode, targetOf, type Wiring } from '../../wiring/wiring.js';
import type { Bridge } from '../bridge.js';
import { adopt, DecoratorWiring, type Draft } from './decorator-wiring.js';
import { reportMistakes } from './mistakes.js';
import type { Decorated } from './read-decorators.js';

/** What a target gives, `'later'` if it has yet to be imported, or `undefined` if it cannot be. */
export type FoundOf = (node: ServiceNode, target: Target) => OwnedValue | 'later' | undefined;

/**
 * For a caller that has imported the targets and makes no container: adds the edges, arguments and properties that
 * decorators ask for, and reports their mistakes. A parameter with a mistake is left `undefined`.
 * It gives the services that decorators wire. The caller checks the shape of the graph afterwards.
 */
export function addDecoratorEdges(
  { wiring, plan, report }: { wiring: Wiring; plan: Pick<Plan, 'services'>; report: Report },
  foundOf: FoundOf,
  find: Bridge['find'] = () => undefined,
  { undeclaredHint }: { undeclaredHint?: string } = {},
): Map<ServiceNode, Decorated> {
  const drafts = draftAll(new DecoratorWiring(wiring, plan, { find }), foundOf);
  drafts.forEach(adopt);
  const needed = neededNodes(wiring);
  // A scanned class that cannot be wired stops nothing until something needs it.
  for (const { node, mistakes } of drafts) {
    if (needed.has(node) || mistakes.length === 0) continue;
    const held = new Report();
    reportMistakes(mistakes, held, undeclaredHint);
    node.definition = { ...node.definition, unwired: held.diagnostics };
  }
  const mistakes = drafts.flatMap((draft) => (needed.has(draft.node) ? draft.mistakes : []));
  reportMistakes(mistakes, report, undeclaredHint);
  return new Map(drafts.map(({ node, decorated }) => [node, decorated]));
}

/**
 * Throws for the mistakes in the decorators of a whole container, cycles and captives too. It lets undeclared ids
 * pass, and leaves the graph as it was, since the application may bind more until the `get` that needs them.
 */
export function checkDecorators(decorators: DecoratorWiring, foundOf: FoundOf): void {
  const drafts = draftAll(decorators, foundOf);
  if (drafts.length === 0) return;
  const undoings = drafts.map(adopt);
  const needed = neededNodes(decorators.wiring);
  const mistakes = drafts.flatMap((draft) => (needed.has(draft.node) ? draft.mistakes : []));
  const report = new Report();
  reportMistakes(
    mistakes.filter(({ undeclared }) => undeclared === undefined),
    report,
  );
  checkGraphShape([...needed], report);
  for (const undo of undoings) undo();
  report.throwIfErrors();
}

function draftAll(decorators: DecoratorWiring, foundOf: FoundOf): Draft[] {
  return decorators.wiring.nodes.flatMap((node) => {
    const target = node.origin === 'given' || node.definition.unwired ? undefined : targetOf(node);
    const found = target && foundOf(node, target);
    if (typeof found !== 'object') return [];
    const { kind = inferKind(found) } = node.definition;
    const draft = decorators.draft(node, { value: found.value, kind }, foundOf);
    return typeof draft === 'object' ? draft : [];
  });
}
