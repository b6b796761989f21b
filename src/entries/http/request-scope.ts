import { types } from 'node:util';
import { isObjectLike } from '../../data/plain-data.js';
import { ignore } from '../../data/promises.js';
import { warn } from '../../errors/warn.js';
import { describeThrown, WirefileError } from '../../errors/wirefile-error.js';
import type { Container, Scope, UntypedServices, Values } from '../../container/api.js';
import { outcomeOf } from '../../container/scope.js';

export type Supply = (...args: object[]) => Values<UntypedServices>;

/** How long code that was working for a client may go on using an outcome hook's service after the client has left. */
export const PATIENCE = 30_000;

const PARAMETERS = { scopePerRequest: 'req, res', scopePerContext: 'context' };

/** Checks what a middleware was given. The result opens a request's scope, and throws nothing but errors. */
export function scopeOpener(
  name: keyof typeof PARAMETERS,
  container: Container,
  values: Supply | undefined,
): (...args: object[]) => Scope {
  if (!isObjectLike(container) || typeof container.createScope !== 'function') {
    const message = `${name}() needs a container. Pass it the result of "await createContainer()".`;
    throw new WirefileError('bad-value', message);
  }
  if (values !== undefined && typeof values !== 'function') {
    const message = `The values of ${name}() must be a function: (${PARAMETERS[name]}) => ({ … }).`;
    throw new WirefileError('bad-value', message);
  }
  return (...args) => {
    let supplied;
    try {
      supplied = values?.(...args);
    } catch (thrown) {
      if (thrown && typeof thrown === 'object') throw thrown as Error;
      // Frameworks take `next(undefined)` for success, and Express gives some strings a meaning.
      const message = `The values function of ${name}() threw ${describeThrown(thrown)}`;
      throw new WirefileError('bad-value', message, { cause: thrown });
    }
    if (!types.isPromise(supplied)) return container.createScope(supplied);
    supplied.catch(ignore);
    const message = `The values function of ${name}() returned a promise. Return an object, and do async work in a request service.`;
    throw new WirefileError('bad-value', message);
  };
}

export function isSuccess(status: number): boolean {
  return status >= 100 && status < 400;
}

/** Runs the `onSuccess` hooks. It rejects unless they all ran and passed, so the client may be told once it resolves. */
export async function commit(scope: Scope): Promise<void> {
  const outcome = outcomeOf(scope);
  scope.succeed();
  await outcome.settle();
  if (outcome.awaitsSuccess && outcome.hasFailed) {
    const message = "The request's scope failed or was shut down before its onSuccess hooks could run.";
    throw new WirefileError('disposed', message);
  }
}

/** Disposes a scope whose request is over, and so has nobody to throw to. */
export function closeScope(scope: Scope): Promise<void> {
  return scope.dispose().catch(report);
}

/** What a response is broken off with, when it is too late for a 500. */
export function failedAfterHeaders(): Error {
  return new Error('The request failed after its headers had been sent.');
}

export function report(error: unknown): void {
  warn(describeThrown(error));
}
