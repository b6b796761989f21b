import { type Diagnostic, formatDiagnostic, formatPlace } from '../errors/diagnostic.js';
import { countOf } from '../errors/suggest.js';
import { ConfigError, describeThrown, MOST_SHOWN, WirefileError } from '../errors/wirefile-error.js';
import { type Paint, painterFor, printable, printNote } from './terminal.js';

/** A diagnostic, with a line to print under it. */
export type Annotated = Diagnostic & { note?: string };

function paintDiagnostic(diagnostic: Annotated, paint: Paint): string {
  const { severity, code, note } = diagnostic;
  const colour = severity === 'error' ? 'red' : 'yellow';
  const place = printable(formatPlace(diagnostic));
  const rest = printable(formatDiagnostic(diagnostic))
    .slice(place.length)
    .replace(new RegExp(`(warning +)?${code}`), (label) => paint(colour, label))
    .replace(/(?<=^ +\| +)\^+$/m, (carets) => paint(colour, carets))
    .replace(/^ +\d* \|/gm, (gutter) => paint('dim', gutter));
  return paint('bold', place) + rest + (note === undefined ? '' : `\n  ${paint('dim', printable(note))}`);
}

/** One paragraph for each, up to a hundred. Errors are never crowded out by warnings. */
export function formatDiagnostics(diagnostics: readonly Annotated[], paint: Paint): string[] {
  const bySeverity = diagnostics.toSorted((a, b) => a.severity.localeCompare(b.severity));
  const shown = new Set(bySeverity.slice(0, MOST_SHOWN));
  const paragraphs = diagnostics.filter((one) => shown.has(one)).map((one) => paintDiagnostic(one, paint));
  const hidden = diagnostics.length - shown.size;
  return hidden > 0 ? [...paragraphs, `… and ${hidden} more.`] : paragraphs;
}

/** "2 errors and 1 warning", or `''` for none. */
export function countProblems(diagnostics: readonly Diagnostic[]): string {
  return (['error', 'warning'] as const)
    .map((noun) => [diagnostics.filter(({ severity }) => severity === noun).length, noun] as const)
    .flatMap(([count, noun]) => (count > 0 ? [countOf(count, noun)] : []))
    .join(' and ');
}

export function printWarnings(diagnostics: readonly Diagnostic[]): void {
  const warnings = diagnostics.filter(({ severity }) => severity === 'warning');
  for (const paragraph of formatDiagnostics(warnings, painterFor(process.stderr)))
    printNote(`${paragraph}\n\n`);
}

/** Prints a failure on stderr, without a stack trace. */
export function printError(error: unknown): void {
  const paint = painterFor(process.stderr);
  if (error instanceof ConfigError) {
    const summary = paint('red', `Found ${countProblems(error.diagnostics)}.`);
    printNote([...formatDiagnostics(error.diagnostics, paint), summary].join('\n\n'));
    return;
  }
  const code = error instanceof WirefileError ? error.code : 'error';
  printNote(`${paint('red', code)}  ${printable(describeThrown(error))}`);
  // The message of `dispose-failed` lists its errors already.
  if (error instanceof WirefileError && code !== 'dispose-failed') error.errors?.forEach(printError);
}
