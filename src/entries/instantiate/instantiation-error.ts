import { type ErrorCode, type ErrorDetails, WirefileError } from '../../errors/wirefile-error.js';

/** A config could not be instantiated. What a target threw is the `cause`. */
export class InstantiationError extends WirefileError {
  override name = 'InstantiationError';
  /** The keys that lead to the node or value at fault, as in `model.layers[0]`. The root is `''`. */
  readonly fullKey: string;

  constructor(code: ErrorCode, fullKey: string, message: string, details?: Pick<ErrorDetails, 'cause'>) {
    super(code, message, details);
    this.fullKey = fullKey;
  }
}

/** Where, what, and what to do. */
export function describeAt(fullKey: string, problem: string, hint?: string): string {
  return `${fullKey || 'config'}: ${problem}${hint === undefined ? '' : `\n  ${hint}`}`;
}

export function mistakeAt(fullKey: string, problem: string, hint: string): InstantiationError {
  return new InstantiationError('bad-value', fullKey, describeAt(fullKey, problem, hint));
}

export const REQUIRED = ['A value is required here', 'Set it in the config, or in "overrides".'] as const;

export function requiredAt(fullKey: string, hint: string = REQUIRED[1]): InstantiationError {
  return new InstantiationError('missing-value', fullKey, describeAt(fullKey, REQUIRED[0], hint));
}
