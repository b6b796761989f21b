// @slow: it runs every case on five frameworks.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { captureWarnings } from '../support/config.js';
import { deferred, wire } from '../support/services.js';
import { eventually, serve } from './loopback.js';
import { COMMITTED, refuse, ROLLED_BACK, SERVERS, transactions } from './transactions.js';

/** Whether `promise` is still pending after more time than loopback takes. */
const isPending = (promise) => Promise.race([promise.then(() => false), sleep(30, true)]);

describe.each(SERVERS)('a transaction on %s', (_, makeApp, send) => {
  /** Sends one request to a handler that does some work, and then answers with the result of `answer`. */
  async function request(answer, { method = 'GET', ...options } = {}) {
    const { container, log, work } = await transactions(options);
    const { url, server } = await serve(await makeApp(container, async () => (work(), answer(work))));
    const connected = once(server, 'connection');
    const client = send(url, { method });
    const [socket] = await connected;
    return {
      ...client,
      container,
      log,
      logs: (lines) => eventually(() => expect(log).toEqual(lines)),
      leave: () =>
        new Promise((resolve) => (socket.on('close', () => sleep(10).then(resolve)), client.leave())),
    };
  }

  it.each([
    ['a body', 'GET', { status: 201, headers: { location: '/1' }, body: 'made' }],
    ['no body', 'GET', { status: 204, headers: { location: '/1' } }],
    ['a redirect', 'GET', { status: 303, headers: { location: '/1' }, body: '' }],
    ['a HEAD', 'HEAD', { status: 200, headers: { location: '/1' }, body: '' }],
  ])('commits before the client hears anything of %s', async (_, method, sent) => {
    const commit = deferred();
    const { response, answer, logs } = await request(() => sent, { method, commit: () => commit.promise });
    await logs(['work', 'commit']);
    expect(await isPending(response)).toBe(true);
    commit.resolve();
    expect(await answer).toMatchObject(sent);
    await logs(COMMITTED);
  });

  it('answers 500, with nothing of the success, when the commit fails', async () => {
    captureWarnings();
    const headers = { location: '/1', 'set-cookie': 'made=1', 'access-control-allow-origin': '*' };
    const { answer, logs } = await request(() => ({ status: 201, headers, body: 'made' }), {
      commit: refuse,
    });
    const { status, body, headers: got } = await answer;
    expect([status, body]).toEqual([500, expect.stringMatching(/^(Internal Server Error|Failed)$/)]);
    expect(Object.keys(headers).filter((name) => name in got)).toEqual(['access-control-allow-origin']);
    await logs(COMMITTED);
  });

  it.each([
    ['answers 400', 400, () => ({ status: 400, body: 'no' })],
    ['throws', 500, refuse],
  ])('rolls back when the handler %s', async (_, status, handle) => {
    const { answer, logs } = await request(handle);
    expect((await answer).status).toBe(status);
    await logs(ROLLED_BACK);
  });

  it('waits for the handler of a client that left, and then rolls back', async () => {
    const gate = deferred();
    const { leave, log, logs } = await request(
      async (work) => (await gate.promise, work(), { body: 'late' }),
    );
    await logs(['work']);
    await leave();
    expect(log).toEqual(['work']);
    gate.resolve();
    await logs(['work', ...ROLLED_BACK]);
  });

  it('lets a commit finish when the client leaves during it', async () => {
    const commit = deferred();
    const { leave, log, logs } = await request(() => ({ body: 'made' }), { commit: () => commit.promise });
    await logs(['work', 'commit']);
    await leave();
    expect(log).toEqual(['work', 'commit']);
    commit.resolve();
    await logs(COMMITTED);
  });

  it('answers 500 for work that a shutdown rolled back', async () => {
    captureWarnings();
    const gate = deferred();
    const { container, answer, log, logs } = await request(() => gate.promise, { stopTimeout: 10 });
    await logs(['work']);
    await container.dispose();
    gate.resolve({ body: 'made' });
    expect([(await answer).status, log]).toEqual([500, ROLLED_BACK]);
  });

  it.each([
    ['the only commit', ['tx'], 200],
    ['the first of two commits', ['other', 'tx'], 500],
  ])('tells the truth when a shutdown runs out of time during %s', async (_, ids, status) => {
    captureWarnings();
    const [begun, finished] = [deferred(), deferred()];
    const service = {
      target: () => ({ commit: () => (begun.resolve(), finished.promise) }),
      scope: 'request',
      onSuccess: { method: 'commit', timeout: '1m' },
    };
    const container = await wire({ tx: service, other: service }, { stopTimeout: 10 });
    const handle = () => (ids.map((id) => container.get(id)), { body: 'made' });
    const { answer } = send((await serve(await makeApp(container, handle))).url);
    await begun.promise;
    const disposal = container.dispose();
    // Timers fire in order, and the shutdown starts its own within a turn.
    await sleep(1);
    await sleep(15);
    finished.resolve();
    expect((await answer).status).toBe(status);
    await disposal;
  });

  describe('with a streamed body', () => {
    /** The body's second part waits until the client has the first, and uses the scope. */
    async function stream({ headers, then = () => {}, ...options } = {}) {
      const gate = deferred();
      async function* body(work) {
        yield Buffer.from('first ');
        await gate.promise;
        work();
        await then();
        yield Buffer.from('last');
      }
      const client = await request((work) => ({ headers, body: body(work) }), options);
      await client.response;
      return { ...client, goOn: gate.resolve };
    }
    const LENGTHS = [
      ['unknown', undefined],
      ['known', { 'content-length': '10' }],
    ];

    it.each(LENGTHS)(
      'of %s length, commits after it and before the client has it all',
      async (_, headers) => {
        const commit = deferred();
        const { goOn, answer, logs } = await stream({ headers, commit: () => commit.promise });
        goOn();
        await logs(['work', 'work', 'commit']);
        expect(await isPending(answer)).toBe(true);
        commit.resolve();
        expect(await answer).toMatchObject({ status: 200, body: 'first last' });
        await logs(['work', ...COMMITTED]);
      },
    );

    it.each(LENGTHS)('of %s length, breaks it off when the commit fails', async (_, headers) => {
      const warnings = captureWarnings();
      const { goOn, answer, logs } = await stream({ headers, commit: refuse });
      goOn();
      expect(await answer).toHaveProperty('error');
      await logs(['work', ...COMMITTED]);
      expect(warnings).toEqual([expect.stringMatching(/"tx".*Conflict/)]);
    });

    it('rolls back and breaks it off when the stream fails', async () => {
      const { goOn, answer, logs } = await stream({ then: refuse });
      goOn();
      expect(await answer).toHaveProperty('error');
      await logs(['work', ...ROLLED_BACK]);
    });

    it('rolls back when the client leaves, once the stream has stopped', async () => {
      const { goOn, leave, log, logs } = await stream();
      await leave();
      expect(log).toEqual(['work']);
      goOn();
      await logs(['work', ...ROLLED_BACK]);
    });
  });
});
