import { randomUUID } from 'node:crypto';
import type { FastifyReply, FastifyRequest, onRequestHookHandler } from 'fastify';
import type { Logger } from 'pino';
import type { Container } from 'wirefile';
import { scopePerRequest } from 'wirefile/http';
import type { Services } from './services.generated.js';

/** A Fastify hook that gives each request a scope and an id, which the client gets in `x-request-id`. */
export function requestScope(container: Container<Services>): onRequestHookHandler {
  return scopePerRequest(container, (_request: FastifyRequest, reply: FastifyReply) => {
    const requestId = randomUUID();
    reply.header('x-request-id', requestId);
    return { requestId };
  });
}

export function createRequestLogger(logger: Logger, requestId: string): Logger {
  return logger.child({ requestId });
}
