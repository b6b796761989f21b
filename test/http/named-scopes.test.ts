import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, onTestFinished } from 'vitest';
import { createContainer } from 'wirefile';
import { deferred } from '../support/services.js';
import { eventually, send, serve } from './loopback.js';
import { SERVERS } from './transactions.js';

it.each(SERVERS.filter(([, , client]) => client === send))(
  'keeps a retired set open for a handler whose client has left, and closes it afterwards: %s',
  async (_, appOf) => {
    const log = [];
    const open = () => ({ query: () => log.push('query'), end: () => void log.push('end') });
    const container = await createContainer({
      scopes: { credentials: {} },
      services: { db: { target: open, scope: 'credentials', dispose: 'end' } },
    });
    onTestFinished(() => container.dispose());
    const resumed = deferred();
    const server = await serve(
      await appOf(container, async () => {
        const db = container.get('db');
        db.query();
        await resumed.promise;
        db.query();
        return { body: 'done' };
      }),
    );

    const accepted = once(server.server, 'connection');
    const { leave } = send(server.url);
    const [socket] = await accepted;
    await eventually(() => expect(log).toEqual(['query']));
    container.evict('credentials');
    leave();
    await new Promise((resolve) => socket.on('close', resolve));
    await sleep(20);
    resumed.resolve();
    await eventually(() => expect(log).toEqual(['query', 'query', 'end']));
  },
);
