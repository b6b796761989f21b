import { formatDiagnostic } from './diagnostic.js';
import type { Report } from './report.js';
import { describeThrown, WirefileError } from './wirefile-error.js';

export function warn(message: string): void {
  process.emitWarning(message, 'WirefileWarning');
}

/** The errors whose warnings Node has yet to deliver, oldest first. */
const undelivered: WirefileError[] = [];

/** Warns of an error that has no caller to be thrown to. The warning keeps its `code`, `serviceId` and `cause`. */
export function warnOfError(error: unknown): void {
  if (!(error instanceof WirefileError)) {
    warn(describeThrown(error));
    return;
  }
  // Wrappers of `emitWarning` expect text, which cannot carry a cause. So the first listener adds the details.
  if (undelivered.push(error) === 1) process.prependListener('warning', addDetails);
  process.emitWarning(error.message, 'WirefileWarning', error.code);
  process.nextTick(() => {
    undelivered.shift();
    if (undelivered.length === 0) process.off('warning', addDetails);
  });
}

function addDetails(warning: Error): void {
  const [error] = undelivered;
  if (error?.message !== warning.message) return;
  const { serviceId, cause } = error.errors?.[0] ?? error;
  Object.assign(warning, { serviceId });
  Object.defineProperty(warning, 'cause', {
    value: error.cause ?? cause,
    writable: true,
    configurable: true,
  });
}

/** Throws the errors of a report. If it has only warnings, they become process warnings. */
export function passOn(report: Report): void {
  report.throwIfErrors();
  for (const warning of report.diagnostics) warn(formatDiagnostic(warning));
}
