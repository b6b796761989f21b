import type { Waiting } from '../../data/waiting.js';
import type { DiagnosticCode, Place } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { ModuleError } from '../../targets/module-error.js';

/** Reports a failure of `steps`, so that one run finds those of every entry and file. */
export function* attempt<Result>(
  at: Place,
  steps: Waiting<Result>,
  report: Report,
): Waiting<Result | undefined> {
  try {
    return yield* steps;
  } catch (error) {
    if (!(error instanceof ModuleError)) throw error;
    const code = error.code === 'import-failed' ? 'unknown-target' : (error.code as DiagnosticCode);
    report.error(code, at, error.problem, error.hint);
    return undefined;
  }
}
