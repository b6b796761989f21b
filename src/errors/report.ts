import type { Diagnostic, DiagnosticCode, Place } from './diagnostic.js';
import { excerptAt } from './excerpt.js';
import { ConfigError, MOST_SHOWN } from './wirefile-error.js';

/** A hint that searches for a near spelling is a function, so that only the ones shown are worked out. */
export type Hint = string | (() => string);

/** Collects the diagnostics of one run, each once. */
export class Report {
  readonly #found = new Map<string, Diagnostic>();
  readonly #texts = new Map<string, string>();
  readonly #lines = new Map<string, string[]>();
  readonly #muted = new Set<DiagnosticCode>();
  #errorCount = 0;

  /** Makes a file's text available for excerpts. */
  addSource(file: string, text: string): void {
    this.#texts.set(file, text);
  }

  /** Drops later diagnostics of these kinds, which would only follow from an error that has been reported. */
  mute(...codes: DiagnosticCode[]): void {
    for (const code of codes) this.#muted.add(code);
  }

  error(code: DiagnosticCode, at: Place | undefined, message: string, hint: Hint): void {
    this.add('error', code, at, message, hint);
  }

  warn(code: DiagnosticCode, at: Place | undefined, message: string, hint: Hint): void {
    this.add('warning', code, at, message, hint);
  }

  add(
    severity: Diagnostic['severity'],
    code: DiagnosticCode,
    at: Place | undefined,
    message: string,
    hint: Hint,
  ): void {
    const { file, line, column, length, path } = at ?? {};
    const key = [code, file ?? path, line, column, message].join('\0');
    if (this.#found.has(key) || this.#muted.has(code)) return;
    if (severity === 'error') this.#errorCount++;
    const shown = this.#found.size < MOST_SHOWN;
    this.#found.set(key, {
      code,
      severity,
      message,
      hint: typeof hint === 'string' ? hint : shown ? hint() : 'Check the spelling.',
      file,
      line,
      column,
      path,
      length,
      excerpt: shown && at ? this.#excerpt(at) : undefined,
    });
  }

  get errorCount(): number {
    return this.#errorCount;
  }

  /** In the order that the files were read, then by position. */
  get diagnostics(): Diagnostic[] {
    const order = new Map([...this.#texts.keys()].map((file, index) => [file, index]));
    const rank = ({ file }: Diagnostic): number => order.get(file ?? '') ?? order.size;
    return [...this.#found.values()].sort(
      (a, b) => rank(a) - rank(b) || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0),
    );
  }

  throwIfErrors(): void {
    if (this.#errorCount > 0) throw new ConfigError(this.diagnostics);
  }

  #excerpt(at: Place): string | undefined {
    if (at.file === undefined) return undefined;
    const lines = this.#lines.get(at.file) ?? this.#texts.get(at.file)?.split('\n');
    if (!lines) return undefined;
    this.#lines.set(at.file, lines);
    return excerptAt(lines, at);
  }
}
