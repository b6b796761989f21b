import { randomUUID } from 'node:crypto';
import fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import type { Container } from 'wirefile';
import { fastifyScopes, healthHandler } from 'wirefile/http';
import type { NoteService } from './note-service.js';

// PostgreSQL's text cannot hold a NUL, and its serial is 32 bits.
const TEXT = { type: 'string', pattern: '^[^\\u0000]+$' };
const NEW_NOTE = { type: 'object', required: ['text'], properties: { text: TEXT } };
const NEW_NOTES = { type: 'array', items: NEW_NOTE, maxItems: 100 };
const NOTE_ID = { type: 'object', properties: { id: { type: 'integer', minimum: 1, maximum: 2 ** 31 - 1 } } };

interface NewNote {
  text: string;
}

/** The app outlives every request, so `notes` gives it the current one's service. */
export function createApp(container: Container, notes: () => NoteService, logger: Logger): FastifyInstance {
  const app = fastify();
  const ready = healthHandler(container);

  app.register(fastifyScopes(container, identify));
  app.addHook('preParsing', async ({ method, url }) => logger.info({ method, url }, 'request received'));
  app.addHook('onError', async (_request, _reply, err) => logger.warn({ err }, 'request failed'));

  app.get('/ready', (request, reply) => ready(request.raw, reply.hijack().raw));
  app.get('/notes', () => notes().list());
  app.get<{ Params: { id: number } }>(
    '/notes/:id',
    { schema: { params: NOTE_ID } },
    async (request, reply) => {
      const note = await notes().find(request.params.id);
      return note ?? reply.code(404).send({ message: `There is no note ${request.params.id}` });
    },
  );
  app.post<{ Body: NewNote }>('/notes', { schema: { body: NEW_NOTE } }, async (request, reply) => {
    const note = await notes().create(request.body.text);
    return reply.code(201).header('location', `/notes/${note.id}`).send(note);
  });
  app.post<{ Body: NewNote[] }>('/notes/batch', { schema: { body: NEW_NOTES } }, async (request, reply) => {
    const created = [];
    for (const { text } of request.body) created.push(await notes().create(text));
    return reply.code(201).send(created);
  });
  return app;
}

/** Gives a request an id, which the client gets in `x-request-id`. */
function identify(_request: FastifyRequest, reply: FastifyReply): { requestId: string } {
  const requestId = randomUUID();
  reply.raw.setHeader('x-request-id', requestId);
  return { requestId };
}
