import type { Socket } from 'node:net';
import type { FastifyInstance } from 'fastify';

/**
 * Keeps open connections from holding up `app.close()`. Node closes only those that are between two requests:
 * not one that a browser opened ahead of time, nor one that is busy now and is then kept alive.
 */
export function releaseConnectionsOnClose(app: FastifyInstance): void {
  const unused = new Set<Socket>();
  let isClosing = false;

  app.server.on('connection', (socket: Socket) => {
    if (isClosing) socket.destroy();
    unused.add(socket.once('close', () => unused.delete(socket)));
  });
  app.server.on('request', ({ socket }) => unused.delete(socket));

  app.addHook('preClose', async () => {
    isClosing = true;
    for (const socket of unused) socket.destroy();
  });
  app.addHook('onSend', async (_request, reply) => {
    if (isClosing) reply.header('connection', 'close');
  });
}
