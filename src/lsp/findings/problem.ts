import { type Diagnostic, DiagnosticSeverity } from 'vscode-languageserver';
import type { DetailedDiagnostic } from '../../errors/report.js';
import type { TextFile } from '../workspace/text-file.js';

/** A finding of one app. One that belongs to no file is shown in the entry file. */
export interface AppDiagnostic extends DetailedDiagnostic {
  file: string;
  entry: string;
  /** The environments that have it, if not all do. */
  onlyIn?: readonly string[];
}

export function toDiagnostic(problem: AppDiagnostic, file: TextFile): Diagnostic {
  const { code, severity, message, hint, onlyIn } = problem;
  return {
    range: file.rangeOf(file.offsetsOf(problem)),
    severity: severity === 'error' ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    code,
    source: 'wirefile',
    message: [message, hint, ...(onlyIn ? [`Affects: ${onlyIn.join(', ')}`] : [])].join('\n'),
  };
}
