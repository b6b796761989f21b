import { describe, expect, it } from 'vitest';
import { failureOf } from '../support/errors.js';
import { deferred, tick, wire } from '../support/services.js';

const holder = (lazy, keys = {}) => ({ target: (held) => ({ held }), args: [lazy], ...keys });

describe('as: promise', () => {
  const promiseOf = (id) => ({ $lazyAsync: id, as: 'promise' });

  it('builds its owner at once', async () => {
    const connecting = deferred();
    const container = await wire({
      db: { target: () => connecting.promise },
      users: holder(promiseOf('db')),
    });
    const { held } = container.get('users');
    connecting.resolve('connected');
    expect(await held).toBe('connected');
  });

  it('leaves no unhandled rejection, and still rejects', async () => {
    const container = await wire({
      db: { target: () => Promise.reject(new Error('down')) },
      users: holder(promiseOf('db')),
    });
    const { held } = container.get('users');
    await tick();
    await expect(held).rejects.toMatchObject({ code: 'build-failed', serviceId: 'db' });
  });

  it('may name a service that needs its owner, even while that is being built', async () => {
    const slow = async (held) => (await tick(), { held });
    const container = await wire({ a: holder(promiseOf('b'), { target: slow }), b: holder('@a') });
    const a = await container.getAsync('a');
    expect((await a.held).held).toBe(a);
  });
});

describe('as: proxy', () => {
  class Logger {
    #id;
    level = 'info';
    constructor(id) {
      this.#id = id;
    }
    line(text) {
      return `${this.#id}: ${text}`;
    }
  }
  const proxy = { $lazy: 'logger', as: 'proxy' };
  const services = {
    id: { provided: true, scope: 'request' },
    logger: { target: Logger, args: ['@id'], scope: 'request' },
    users: holder(proxy),
  };

  it("forwards each use to the current request's service, whose private fields work", async () => {
    const container = await wire(services);
    const { held } = container.get('users');
    const line = await container.runInScope({ id: 1 }, () => {
      held.level = 'debug';
      expect([held.line('a'), container.get('logger').level]).toEqual(['1: a', 'debug']);
      expect([held instanceof Logger, 'line' in held, { ...held }]).toEqual([true, true, { level: 'debug' }]);
      return held.line;
    });
    expect(await container.runInScope({ id: 2 }, () => [line('b'), held.level])).toEqual(['2: b', 'info']);
    expect(await failureOf(() => held.line('c'))).toMatchObject({ code: 'no-scope' });
  });

  it('is neither awaited nor disposed as a service of its own', async () => {
    const container = await wire({
      logger: { target: () => expect.unreachable('It was fetched') },
      value: { value: proxy },
      passedOn: { target: (it) => it, args: ['@value'], scope: 'transient' },
    });
    expect((await container.getAsync('passedOn')) === container.get('value')).toBe(true);
    await container.dispose();
  });
});

it("takes a proxy as a scope's value without using it", async () => {
  const container = await wire({
    logger: { target: () => expect.unreachable('It was fetched') },
    proxy: { value: { $lazy: 'logger', as: 'proxy' } },
    given: { provided: true, scope: 'request' },
  });
  const proxy = container.get('proxy');
  expect(container.createScope({ given: proxy }).get('given') === proxy).toBe(true);
});
