import { isObjectLike, mapValues } from '../../data/plain-data.js';
import { WirefileError } from '../../errors/wirefile-error.js';
import type { Container } from '../../container/api.js';

/** The part of an HTTP/1 or HTTP/2 response that the handler uses. */
export interface HealthResponse {
  readonly headersSent: boolean;
  writeHead(status: number, headers: Record<string, string | number>): unknown;
  end(body: string): unknown;
}

/**
 * A `(req, res)` function for a readiness route. It answers 200 if `container.health()` is `ok`, and otherwise 503.
 * The JSON body has no error text, because the route may be public.
 */
export function healthHandler(
  container: Pick<Container, 'health'>,
): (request: unknown, response: HealthResponse) => Promise<void> {
  if (!isObjectLike(container) || typeof container.health !== 'function') {
    const message = "healthHandler() needs a container. In a config, pass it '@container'.";
    throw new WirefileError('bad-value', message);
  }
  return async (_request, response) => {
    if (typeof response.writeHead !== 'function') throw notAResponse();
    const health = await container.health();
    // Something else, such as a time-out middleware, may have answered meanwhile.
    if (response.headersSent) return;
    const body = JSON.stringify({
      ...health,
      checks: mapValues(health.checks, ({ ok, ms }) => ({ ok, ms })),
    });
    response.writeHead(health.ok ? 200 : 503, {
      'content-type': 'application/json',
      'content-length': Buffer.byteLength(body),
      'cache-control': 'no-store',
    });
    response.end(body);
  };
}

function notAResponse(): WirefileError {
  const message =
    "The function from healthHandler() takes Node's own request and response. In Fastify, call it with " +
    '(request.raw, reply.hijack().raw). In Koa and Hono, call container.health() in your route.';
  return new WirefileError('bad-value', message);
}
