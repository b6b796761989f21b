import { type Advice, adviceText } from '../errors/advice.js';
import { displayPath } from '../errors/diagnostic.js';
import { type ErrorCode, type ErrorDetails, WirefileError } from '../errors/wirefile-error.js';

/** A failure to find, read or import a module. It keeps the fix apart, so that it can become a diagnostic. */
export class ModuleError extends WirefileError {
  declare readonly problem: string;
  declare readonly hint: Advice;

  constructor(code: ErrorCode, problem: string, hint: Advice, details?: ErrorDetails) {
    super(code, `${problem}\n  ${adviceText(hint)}`, details);
    // Not enumerable, or an uncaught error would print them twice.
    Object.defineProperties(this, { problem: { value: problem }, hint: { value: hint } });
  }
}

export function importFailed(file: string, reason: string, cause: unknown): ModuleError {
  const problem = `${displayPath(file)} could not be imported: ${reason}`;
  const [first = '', ...advice] = problem.split('\n  ');
  const hint = advice.join(' ') || 'Correct the module, or what it imports.';
  return new ModuleError('import-failed', first, hint, { file, cause });
}
