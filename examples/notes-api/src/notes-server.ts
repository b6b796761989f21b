import type { FastifyInstance, onRequestHookHandler } from 'fastify';
import type { Logger } from 'pino';
import type { NoteService } from './note-service.js';
import { releaseConnectionsOnClose } from './release-connections.js';

export interface NotesServerOptions {
  app: FastifyInstance;
  openScope: onRequestHookHandler;
  /** The current request's service. */
  notes: () => NoteService;
  /** The current request's logger. */
  log: () => Logger;
}

// PostgreSQL's text cannot hold a NUL, and its serial is 32 bits.
const NEW_NOTE = {
  type: 'object',
  required: ['text'],
  properties: { text: { type: 'string', pattern: '^[^\\u0000]+$' } },
};
const NOTE_ID = { type: 'object', properties: { id: { type: 'integer', minimum: 1, maximum: 2 ** 31 - 1 } } };

export class NotesServer {
  readonly #app: FastifyInstance;

  constructor({ app, openScope, notes, log }: NotesServerOptions) {
    this.#app = app;

    app.addHook('onRequest', openScope);
    app.addHook('onRequest', async ({ method, url }) => log().info({ method, url }, 'request received'));
    app.addHook('onError', async (_request, _reply, err) => log().warn({ err }, 'request failed'));
    releaseConnectionsOnClose(app);

    app.get('/notes', () => notes().list());
    app.post<{ Body: { text: string } }>('/notes', { schema: { body: NEW_NOTE } }, async (request, reply) => {
      const note = await notes().create(request.body.text);
      return reply.code(201).header('location', `/notes/${note.id}`).send(note);
    });
    app.get<{ Params: { id: number } }>(
      '/notes/:id',
      { schema: { params: NOTE_ID } },
      async (request, reply) => {
        const note = await notes().find(request.params.id);
        return note ?? reply.code(404).send({ message: `There is no note ${request.params.id}` });
      },
    );
  }

  get url(): string {
    return this.#app.listeningOrigin;
  }

  async listen(address: { host: string; port: number }): Promise<void> {
    await this.#app.listen(address);
  }

  /** Refuses new requests, and waits for those in flight. */
  async close(): Promise<void> {
    await this.#app.close();
  }
}
