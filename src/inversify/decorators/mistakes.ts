import { addToGroup } from '../../data/plain-data.js';
import { adviceText } from '../../errors/advice.js';
import type { DiagnosticCode } from '../../errors/diagnostic.js';
import { adviceOf, type Hint, type Report } from '../../errors/report.js';
import { quoteList } from '../../errors/suggest.js';
import { describeThrown } from '../../errors/wirefile-error.js';
import { nameOf, type ServiceNode } from '../../wiring/wiring.js';
import { UnreadableMetadata } from './class-metadata.js';

/** What is wrong with the decorators of one service. */
export interface Mistake {
  code: DiagnosticCode;
  node: ServiceNode;
  /** The part of the service, as in `parameter 2`. */
  where: string;
  /** It finishes a sentence about that part. */
  problem: string;
  hint: Hint;
  /** The id, if the mistake is that nothing has it. */
  undeclared?: unknown;
}

/** The mistake that it is when `readDecorators` throws. */
export function unreadable(node: ServiceNode, thrown: unknown): Mistake {
  const [problem, fix] =
    thrown instanceof UnreadableMetadata
      ? [thrown.message, 'Decorate it with one of those versions']
      : [`has a LazyServiceIdentifier that threw: ${describeThrown(thrown)}`, 'Mend that'];
  const hint = `${fix}, or give the service "args", which turns decorators off.`;
  return { code: 'bad-value', node, where: 'class', problem, hint };
}

const MOST_NAMED = 3;

/** An undeclared id is one error, however many ask for it. `advice` is added to the hint of such an error. */
export function reportMistakes(mistakes: readonly Mistake[], report: Report, advice?: string): void {
  const groups = new Map<unknown, Mistake[]>();
  for (const mistake of mistakes) addToGroup(groups, mistake.undeclared ?? mistake, mistake);
  for (const [first, ...rest] of groups.values()) {
    if (!first) continue;
    const { code, node, where, problem, hint, undeclared } = first;
    const name = nameOf(node.definition);
    const others = new Set(rest.map((other) => nameOf(other.node.definition)));
    others.delete(name);
    const fullHint = (): string =>
      [adviceText(adviceOf(hint)), undeclared && advice, alsoAsked([...others])].filter(Boolean).join(' ');
    report.error(code, node.definition.at, `The ${where} of "${name}" ${problem}`, fullHint);
  }
}

function alsoAsked(ids: readonly string[]): string {
  if (ids.length === 0) return '';
  if (ids.length <= MOST_NAMED) return `It is also asked for by ${quoteList(ids)}.`;
  return `It is also asked for by ${ids.length} other services, such as ${quoteList(ids.slice(0, MOST_NAMED))}.`;
}
