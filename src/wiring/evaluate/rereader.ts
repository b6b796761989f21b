import { Report } from '../../errors/report.js';
import { ConfigError, WirefileError } from '../../errors/wirefile-error.js';
import type { Plan } from '../../plan/plan.js';
import type { Literal } from '../../plan/value.js';
import { dataOf } from './evaluated-text.js';
import { Evaluator } from './evaluator.js';
import type { OutsideValues } from './outside-values.js';

/** What each literal that came from a file or a resolver is now. */
export type Reread = ReadonlyMap<Literal, unknown>;

/** Reads files and resolvers again for one set of a named scope. It reads each once, so the set's services agree. */
export class Rereader {
  #answered: Promise<unknown> | undefined;

  /** `outside` must not have read anything yet. */
  constructor(
    private readonly plan: Plan,
    private readonly outside: OutsideValues,
  ) {}

  /** If a resolver is async, this gives a promise instead. Call it again when that has resolved. */
  read(literals: readonly Literal[]): Reread | Promise<unknown> {
    const report = new Report();
    const evaluator = new Evaluator(this.plan, this.outside, report);
    const values = new Map(literals.map((literal) => [literal, dataOf(evaluator.again(literal))?.data]));
    const problem = report.diagnostics.find(({ severity }) => severity === 'error');
    if (problem)
      throw new WirefileError(problem.code, problem.message, { cause: new ConfigError([problem]) });
    // Another build may have asked for the same answer, and then it is among those that were awaited earlier.
    return evaluator.isWaiting
      ? (this.#answered = Promise.all([this.#answered, this.outside.settle()]))
      : values;
  }
}
