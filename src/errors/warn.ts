import { formatDiagnostic } from './diagnostic.js';
import type { Report } from './report.js';

export function warn(message: string): void {
  process.emitWarning(message, 'WirefileWarning');
}

/** Throws the errors of a report. If it has only warnings, they become process warnings. */
export function passOn(report: Report): void {
  report.throwIfErrors();
  for (const warning of report.diagnostics) warn(formatDiagnostic(warning));
}
