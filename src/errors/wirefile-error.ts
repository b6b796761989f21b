import { type Diagnostic, type DiagnosticCode, formatDiagnostic, type Place } from './diagnostic.js';

export type RuntimeCode =
  | 'unknown-service'
  | 'private-service'
  | 'async-service'
  | 'no-scope'
  | 'disposed'
  | 'import-failed'
  | 'build-failed'
  | 'start-failed'
  | 'timeout'
  | 'dispose-failed';

export type ErrorCode = DiagnosticCode | RuntimeCode;

export interface ErrorDetails extends Place {
  serviceId?: string;
  chain?: readonly string[];
  errors?: readonly WirefileError[];
  cause?: unknown;
}

/** Every error that wirefile throws. Branch on `code`: messages are for people, and may change. */
export class WirefileError extends Error {
  override name = 'WirefileError';
  readonly code: ErrorCode;
  /** The service that failed. */
  declare readonly serviceId?: string;
  /** The ids from the one that was asked for down to the one that failed. */
  declare readonly chain?: readonly string[];
  /** For `dispose-failed`, each failure. For a failed start, those met while undoing it. */
  declare readonly errors?: readonly WirefileError[];
  /** The 4xx status of the error that a request service's target threw, under both names that frameworks read. */
  declare readonly status?: number;
  declare readonly statusCode?: number;
  /** Where the config declares the service. */
  declare readonly file?: string;
  declare readonly line?: number;
  declare readonly column?: number;
  declare readonly path?: string;

  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}) {
    super(message, 'cause' in details ? { cause: details.cause } : undefined);
    this.code = code;
    for (const key of ['serviceId', 'chain', 'errors', 'file', 'line', 'column', 'path'] as const) {
      if (details[key] !== undefined) Object.assign(this, { [key]: details[key] });
    }
  }
}

/** How many diagnostics get an excerpt, a spelling suggestion and a place in the message. */
export const MOST_SHOWN = 100;

/** Every mistake that was found in a config. Its `code` is that of the first error. */
export class ConfigError extends WirefileError {
  override name = 'ConfigError';
  declare readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    const errors = diagnostics.filter(({ severity }) => severity === 'error');
    // Warnings must not crowd errors out of the message.
    const shown = (diagnostics.length > MOST_SHOWN ? errors : diagnostics).slice(0, MOST_SHOWN);
    const parts = [
      `The config has ${errors.length} ${errors.length === 1 ? 'error' : 'errors'}.`,
      ...shown.map(formatDiagnostic),
    ];
    if (diagnostics.length > shown.length) parts.push(`… and ${diagnostics.length - shown.length} more.`);
    super(errors[0]?.code ?? 'schema', `${parts.join('\n\n')}\n`);
    // Not enumerable, or an uncaught error would print every diagnostic twice.
    Object.defineProperty(this, 'diagnostics', { value: diagnostics });
  }
}

/** What was thrown, as text. Targets may throw anything. */
export function describeThrown(thrown: unknown): string {
  try {
    if (thrown instanceof AggregateError && thrown.message === '') {
      return thrown.errors.map(describeThrown).join('; ');
    }
    const { message } = Object(thrown) as { message?: unknown };
    return typeof message === 'string' && message !== '' ? message : String(thrown);
  } catch {
    return 'a value that cannot be printed';
  }
}
