import type { Container } from '../../container/api.js';
import { checkContainer } from './request-scope.js';
import { exchangesOf } from './scope-per-request.js';

/** Express error middleware. */
export type ScopeErrorHandler = (
  error: unknown,
  req: object,
  res: object,
  next: (error: unknown) => void,
) => void;

/**
 * Express error middleware that fails the request's scope, and passes the error on. Add it after the routes and before
 * your own error handlers. A throw then rolls back, even if one of those redirects or answers 200.
 */
export function failScopeOnError<Services>(container: Container<Services>): ScopeErrorHandler {
  checkContainer('failScopeOnError', container);
  return (error, _req, res, next) => {
    // The request has failed in each of its scopes, whichever container or module opened them.
    for (const exchange of exchangesOf(res)) {
      // A handler that has given its whole answer keeps it, as in plain Express.
      if (!exchange.held?.isAnswered) exchange.fail(error);
    }
    next(error);
  };
}
