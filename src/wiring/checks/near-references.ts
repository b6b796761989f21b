import type { Report } from '../../errors/report.js';
import type { Plan } from '../../plan/plan.js';
import { textOf } from '../evaluate/evaluated-text.js';
import type { Evaluator } from '../evaluate/evaluator.js';
import type { Wiring } from '../wiring.js';

/** `'@${kind}'` is text. If that text names a service, a reference was meant. */
export function checkNearReferences(
  plan: Plan,
  evaluator: Evaluator,
  { byId }: Wiring,
  report: Report,
): void {
  for (const expression of plan.nearReferences ?? []) {
    const text = textOf(evaluator.resultOf(expression)?.value);
    if (text === undefined || !byId.has(text.replace(/^@\??|#.*/gs, '').normalize())) continue;
    report.warn(
      'bad-value',
      expression.at,
      'This is text, and not the service that it names: a reference cannot hold ${…}',
      'To choose a service, use "select" and "cases". To keep the text, start it with "@@".',
    );
  }
}
