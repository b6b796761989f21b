import type { IncomingMessage } from 'node:http';
import { types } from 'node:util';
import { isObjectLike } from '../../data/plain-data.js';
import { ignore } from '../../data/promises.js';
import { warnOfError } from '../../errors/warn.js';
import { describeThrown, WirefileError } from '../../errors/wirefile-error.js';
import type { Container, Scope, UntypedServices, Values } from '../../container/api.js';
import { outcomeOf } from '../../container/scope.js';

export type Supply = (...args: object[]) => Values<UntypedServices>;

/** How long an open transaction waits for a client that reads nothing, or for the handler of a client that has left. */
export const PATIENCE = 30_000;

const PARAMETERS = {
  scopePerRequest: 'req, res',
  scopePerContext: 'context',
  fastifyScopes: 'request, reply',
};

export function checkContainer(name: string, container: unknown): void {
  if (isObjectLike(container) && typeof container.createScope === 'function') return;
  const message = `${name}() needs a container. Pass it the result of "await createContainer()".`;
  throw new WirefileError('bad-value', message);
}

/** Checks what a middleware was given. The result opens a request's scope, and throws nothing but errors. */
export function scopeOpener(
  name: keyof typeof PARAMETERS,
  container: Container,
  values: Supply | undefined,
): (...args: object[]) => Scope {
  checkContainer(name, container);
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

/** Fails a scope that has not succeeded, so that its `onFailure` hooks can read why. No `status` means that the client left. */
export function failRequest(scope: Scope, status: number | undefined): void {
  const { hasHooks, hasFailed } = outcomeOf(scope);
  if (!hasHooks || hasFailed) return;
  const isLeft = status === undefined || isSuccess(status);
  scope.fail(
    new Error(
      isLeft
        ? 'The connection closed before the response had ended.'
        : `The response has the status ${status}.`,
    ),
  );
}

/** Runs the `onSuccess` hooks. It rejects unless they all ran and passed, so the client may be told once it resolves. */
export async function commit(scope: Scope): Promise<void> {
  const outcome = outcomeOf(scope);
  scope.succeed();
  await outcome.settle();
  // A shutdown that comes during the last hook undoes nothing. Had it denied any hook its turn, `settle` would have thrown.
  if (outcome.isCutShort && outcome.hasCommitted) return;
  if (outcome.awaitsSuccess && outcome.hasFailed) {
    const message = "The request's scope failed or was shut down before its onSuccess hooks could run.";
    throw new WirefileError('disposed', message);
  }
}

/** Disposes a scope whose request is over, and so has nobody to throw to. */
export function closeScope(scope: Scope): Promise<void> {
  return scope.dispose().catch(warnOfError);
}

/** Runs the outcome hooks that are due, and disposes their services, in a scope that stays open for its response. */
export function releaseEarly(scope: Scope): void {
  const outcome = outcomeOf(scope);
  // A failed commit has been reported by whoever waited for it.
  void outcome
    .settle()
    .catch(ignore)
    .then(() => outcome.releaseEarly());
}

/** What a response is broken off with, when it is too late for a 500. */
export function failedAfterHeaders(): Error {
  return new Error('The request failed after its headers had been sent.');
}

export function reportLostHandler({ method }: IncomingMessage): void {
  const message =
    `The client of a ${String(method)} request left, and its handler had not ended the response ${PATIENCE / 1000} s later. ` +
    'Its transaction was open all that time, and is now rolled back. End the response in every case, ' +
    'use fastifyScopes() in Fastify, or set the option "waitForHandler".';
  warnOfError(new WirefileError('timeout', message));
}

/** Warns of a client that has stopped reading a streamed response. Gives the error to fail its scope with. */
export function stalledClient(): Error {
  const message =
    `A client read nothing of a streamed response, or less than one chunk, for ${PATIENCE / 1000} s. Its transaction is rolled back. ` +
    'To serve slow clients, do the work in container.runInScope(), and stream the result after it.';
  const error = new WirefileError('timeout', message);
  warnOfError(error);
  return error;
}
