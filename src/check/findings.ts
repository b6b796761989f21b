import { byPlace, type Diagnostic } from '../errors/diagnostic.js';
import type { DetailedDiagnostic, Report } from '../errors/report.js';

/** What the config with no environment file is called in a list of environments. */
export const BASE = '(base)';

/** One mistake, however many environments have it. */
export interface Finding extends DetailedDiagnostic {
  environments: string[];
}

/** Equal for two diagnostics that are the same mistake. */
export function identityOf({ severity, code, file, path, line, column, message }: Diagnostic): string {
  return [severity, code, file ?? path, line, column, message].join('\0');
}

/** Each mistake once, in the order of the files, from the diagnostics of each environment. */
export function gatherFindings(diagnostics: ReadonlyMap<string, readonly DetailedDiagnostic[]>): Finding[] {
  const found = new Map<string, Finding>();
  for (const [environment, list] of diagnostics) {
    for (const diagnostic of list) {
      const key = identityOf(diagnostic);
      const finding = found.get(key) ?? { ...diagnostic, environments: [] };
      finding.environments.push(environment);
      found.set(key, finding);
    }
  }
  const findings = [...found.values()];
  return findings.sort(byPlace(findings.map(({ file }) => file)));
}

/** Whether a config has an error other than a `???` that has no value yet, which does not change the wiring. */
export function hasMistakes({ report }: { report: Report }): boolean {
  if (report.errorCount === 0) return false;
  return report.diagnostics.some(({ severity, code }) => severity === 'error' && code !== 'missing-value');
}
