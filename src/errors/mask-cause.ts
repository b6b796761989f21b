import { inspect } from 'node:util';
import type { Secrets } from './secrets.js';

/** As Node prints an uncaught error. */
const AS_UNCAUGHT = { depth: 5, customInspect: false, maxStringLength: null };

/**
 * Node prints an uncaught error with its `cause`. If that cause holds a secret, this puts it behind a getter, which
 * Node does not print, and adds a masked copy to the stack. Code that reads `error.cause` still gets the original.
 */
export function maskCause(error: Error, secrets: Secrets): void {
  let { cause } = error;
  const printed = print(cause);
  const masked = secrets.redact(printed);
  if (masked === printed) return;
  Object.defineProperty(error, 'cause', {
    get: () => cause,
    set: (other: unknown) => (cause = other),
    configurable: true,
  });
  error.stack = `${String(error.stack)}\nCaused by: ${masked}`;
}

/** A target may throw anything, even an object whose getters throw. */
function print(cause: unknown): string {
  try {
    return inspect(cause, AS_UNCAUGHT);
  } catch {
    return '';
  }
}
