import fastify from 'fastify';
import { expect, it, onTestFinished } from 'vitest';
import { healthHandler, HttpServer } from 'wirefile/http';
import { wire } from '../support/services.js';

it('answers 200, then 503 with no error text, and 503 through the drain delay', async () => {
  let isUp = true;
  const ping = () => isUp || Promise.reject(new Error('db.internal refused'));
  const container = await wire(
    {
      db: { target: () => ({ ping }), health: 'ping' },
      ready: { target: healthHandler, args: ['@container'] },
      server: { target: HttpServer, args: ['@ready', { host: '127.0.0.1' }], start: 'listen', stop: 'close' },
    },
    { drainDelay: '1m', shutdownTimeout: 0 },
  );
  await container.start();
  const server = container.get('server');
  onTestFinished(() => server.close());
  const probe = async (method = 'GET') => {
    const response = await fetch(server.url, { method });
    expect(Object.fromEntries(response.headers)).toMatchObject({
      'content-type': 'application/json',
      'cache-control': 'no-store',
    });
    return [response.status, method === 'GET' ? await response.json() : await response.text()];
  };
  const body = (ok, state, isDbOk) => ({
    ok,
    state,
    openScopes: 0,
    checks: { db: { ok: isDbOk, ms: expect.any(Number) } },
  });

  expect(await probe()).toStrictEqual([200, body(true, 'ready', true)]);
  expect(await probe('HEAD')).toEqual([200, '']);
  isUp = false;
  expect(await probe()).toStrictEqual([503, body(false, 'ready', false)]);
  isUp = true;
  await expect(container.dispose()).rejects.toThrow('drainDelay');
  expect(await probe()).toStrictEqual([503, body(false, 'stopping', true)]);
});

it('refuses what is not a container', () => {
  expect(() => healthHandler(wire({}))).toThrow("pass it '@container'");
});

it("says what to write when it is given Fastify's reply", async () => {
  const ready = healthHandler(await wire({}));
  const app = fastify().get('/wrong', ready);
  app.get('/right', (request, reply) => ready(request.raw, reply.hijack().raw));
  expect((await app.inject('/wrong')).json().message).toContain('(request.raw, reply.hijack().raw)');
  expect((await app.inject('/right')).json()).toMatchObject({ ok: false, state: 'created' });
});
