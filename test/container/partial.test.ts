import { describe, expect, it, vi } from 'vitest';
import { failureOf } from '../support/errors.js';
import { recorder, wire } from '../support/services.js';

const echo = (...args) => args;

describe('a partial', () => {
  it('puts its arguments after a list', async () => {
    const container = await wire({
      one: { value: 1 },
      make: { target: echo, args: ['@one'], partial: true },
    });
    expect(container.get('make')(2, 3)).toEqual([1, 2, 3]);
  });

  it('merges its argument over a mapping, and update changes what is stored', async () => {
    const container = await wire({
      make: { target: echo, args: { host: 'a', pool: { min: 1, max: 2 } }, partial: true },
    });
    const make = container.get('make');
    expect(make({ pool: { max: 9 } })).toEqual([{ host: 'a', pool: { min: 1, max: 9 } }]);
    make.update({ host: 'b' });
    make()[0].pool.min = 100;
    expect(make()).toEqual([{ host: 'b', pool: { min: 1, max: 2 } }]);
    expect(() => make.update('b')).toThrow('takes an object of options');
  });

  it('applies properties, calls and the policy to each call', async () => {
    const target = vi.fn(() => new Set()).mockImplementationOnce(() => JSON.parse(''));
    const keys = {
      properties: { name: 'set' },
      calls: [{ method: 'add', args: [1] }],
      policy: { retry: { delay: 0 } },
    };
    const make = (await wire({ make: { target, partial: true, ...keys } })).get('make');
    const [first, second] = [make(), make()];
    expect([first.name, [...first], first === second]).toEqual(['set', [1], false]);
  });

  it('fails in its own name, and leaves what it builds to the caller', async () => {
    const { log, instance } = recorder();
    const container = await wire({ make: { target: (name) => instance(name.trim()), partial: true } });
    container.get('make')('a');
    expect(await failureOf(() => container.get('make')())).toMatchObject({
      code: 'build-failed',
      serviceId: 'make',
    });
    await container.dispose();
    expect(log).toEqual([]);
  });
});

it('finds a cycle that runs through a partial', async () => {
  const container = await wire({
    a: { target: (make) => make(), args: ['@make'] },
    make: { target: (getA) => getA(), args: [{ $lazy: 'a' }], partial: true },
  });
  expect((await failureOf(() => container.get('a'))).chain).toEqual(['a', 'make', 'a']);
});

describe('a partial with cache', () => {
  it("keeps no request's services when it is a singleton", async () => {
    const container = await wire({
      user: { provided: true, scope: 'request' },
      make: { target: (getUser) => getUser(), args: [{ $lazy: 'user' }], partial: true, cache: true },
    });
    const error = await failureOf(container.runInScope({ user: 'a' }, () => container.get('make')()));
    expect(error.code).toBe('no-scope');
  });

  it('compares plain data by value, and other objects by identity', async () => {
    const make = (await wire({ make: { target: echo, args: { port: 1 }, partial: true, cache: true } })).get(
      'make',
    );
    const agent = new Map();
    expect(make({ a: [1], b: agent })).toBe(make({ b: agent, a: [1], port: 1 }));
    const different = [{ a: 1 }, { a: '1' }, { a: 1n }, { a: new Map() }, { a: new Map() }, { a: null }, {}];
    expect(new Set(different.map((options) => make(options))).size).toBe(different.length);
  });

  it('shares an async build, and does not keep a failure', async () => {
    const target = vi.fn(async (tenant) => ({ tenant })).mockRejectedValueOnce(new Error('refused'));
    const connect = (await wire({ connect: { target, partial: true, cache: true } })).get('connect');
    await failureOf(connect('a'));
    const [first, second] = await Promise.all([connect('a'), connect('a')]);
    expect(first).toBe(second);
    await expect(connect('a')).resolves.toBe(first);
    expect(target).toHaveBeenCalledTimes(2);
  });

  it.each(['singleton', 'transient'])(
    'is disposed with its owner, before what it needs, as a %s',
    async (scope) => {
      const { log, instance, service } = recorder();
      const container = await wire({
        agent: service('agent'),
        connect: { target: (_, name) => instance(name), args: ['@agent'], partial: true, cache: true, scope },
        app: service('app', ['@connect']),
      });
      const [connect] = container.get('app').needs;
      for (const tenant of ['a', 'b', 'a']) connect(tenant);
      await container.dispose();
      expect(log).toEqual(['dispose app', 'dispose b', 'dispose a', 'dispose agent']);
      expect((await failureOf(() => connect('c'))).code).toBe('disposed');
    },
  );
});

it.each(['@stats#count', '@stats'])('finds a cached instance again when it is given %s', async (stats) => {
  const container = await wire({
    stats: {
      target: () => ({
        calls: 0,
        count() {
          return ++this.calls;
        },
      }),
    },
    connect: {
      target: (options) => ({ number: options.stats.count?.() ?? options.stats() }),
      args: { stats },
      partial: true,
      cache: true,
    },
  });
  const connect = container.get('connect');
  expect(['a', 'a', 'b'].map((tenant) => connect({ tenant }).number)).toEqual([1, 1, 2]);
});

it.each([
  [
    [5, 6],
    [5, 6, { z: 7 }],
  ],
  [
    [5, { y: 1 }],
    [5, { z: 7, y: 1 }],
  ],
  [[new Date(0)], [new Date(0), { z: 7 }]],
  [
    [{ y: 1 }, 5],
    [{ z: 7, y: 1 }, 5],
  ],
])('keeps its stored options when it is called with %j', async (given, expected) => {
  const container = await wire({ echo: { target: (...args) => args, args: { z: 7 }, partial: true } });
  expect(container.get('echo')(...given)).toEqual(expected);
});
