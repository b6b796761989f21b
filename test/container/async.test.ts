import { describe, expect, it, vi } from 'vitest';
import { failureOf } from '../support/errors.js';
import { deferred, never, recorder, tick, wire } from '../support/services.js';

describe('an async service', () => {
  it.each([
    ['an alias', '@alias', ['user', 'alias', 'db']],
    ['a tag', { $tagged: 'store' }, ['user', 'db']],
    ['an inline service', { $inline: { target: (db) => db, args: ['@db'] } }, ['user', 'user.args[0]', 'db']],
  ])('behind %s works with getAsync, and get names it', async (_, argument, chain) => {
    const target = vi.fn(async () => 'db');
    const container = await wire({
      db: { target, tags: ['store'] },
      alias: '@db',
      user: { target: (db) => [db].flat(), args: [argument] },
    });
    expect(await failureOf(() => container.get('user'))).toMatchObject({
      code: 'async-service',
      serviceId: 'db',
      chain,
    });
    expect(await container.getAsync('user')).toEqual(['db']);
    expect(container.get('user')).toEqual(['db']);
    expect(target).toHaveBeenCalledOnce();
  });

  it('is built once for 100 overlapping calls', async () => {
    const target = vi.fn(async (lazy) => (await tick(), { other: await lazy() }));
    const container = await wire({
      db: { target, args: [{ $lazyAsync: 'other' }] },
      other: { target: tick },
      alias: '@db',
    });
    const all = await Promise.all(
      Array.from({ length: 100 }, (_, index) => container.getAsync(index % 2 ? 'db' : 'alias')),
    );
    expect(new Set(all).size).toBe(1);
    expect(target).toHaveBeenCalledOnce();
  });

  it('builds at the same time as its siblings', async () => {
    const [a, b] = [deferred(), deferred()];
    const container = await wire({
      a: { target: () => (b.resolve('b'), a.promise) },
      b: { target: () => (a.resolve('a'), b.promise) },
      both: { value: ['@a', '@b'] },
    });
    expect(await container.getAsync('both')).toEqual(['a', 'b']);
  });

  it.each(['singleton', 'request'])('that refuses once is built again, as a %s', async (scope) => {
    const target = vi.fn(async () => 'db').mockRejectedValueOnce(new Error('refused'));
    const container = await wire({
      db: { target, scope },
      job: { target: (db) => [db], args: ['@db'], scope: 'transient' },
      users: { target: (job) => job, args: ['@job'], scope },
    });
    const request = container.createScope();
    const errors = await Promise.all([
      failureOf(request.getAsync('users')),
      failureOf(request.getAsync('db')),
    ]);
    expect(errors.map(({ chain }) => chain)).toEqual([['users', 'job', 'db'], ['db']]);
    expect(await request.getAsync('users')).toEqual(['db']);
    expect(request.get('job')).toEqual(['db']);
    expect(target).toHaveBeenCalledTimes(2);
  });

  it('that rejects while its sibling throws leaves no unhandled rejection', async () => {
    const container = await wire({
      rejects: { target: () => tick().then(() => Promise.reject(new Error('late'))), scope: 'transient' },
      throws: { target: () => JSON.parse('') },
      both: { value: ['@rejects', '@throws'] },
    });
    expect((await failureOf(container.getAsync('both'))).serviceId).toBe('throws');
    await container.dispose();
  });

  it('fails without waiting for a sibling that hangs', async () => {
    const container = await wire({
      hangs: { target: never },
      rejects: { target: () => Promise.reject(new Error('no')) },
      both: { value: ['@hangs', '@rejects'] },
    });
    expect((await failureOf(container.getAsync('both'))).serviceId).toBe('rejects');
  });

  it('that is transient keeps the build that get began for the next getAsync', async () => {
    let count = 0;
    const container = await wire({ job: { target: async () => ++count, scope: 'transient' } });
    for (let round = 0; round < 3; round++) expect(() => container.get('job')).toThrow('getAsync');
    expect([await container.getAsync('job'), await container.getAsync('job')]).toEqual([1, 2]);
  });

  it('that get began and nobody collected is disposed with the container', async () => {
    const { log, instance } = recorder();
    const container = await wire({ job: { target: async () => instance('job'), scope: 'transient' } });
    expect(() => container.get('job')).toThrow('getAsync');
    await container.dispose();
    expect(log).toEqual(['dispose job']);
  });
});

describe('a cycle that forms at run time', () => {
  const expectLoop = (error) => {
    expect(error).toMatchObject({ code: 'build-failed', message: expect.stringContaining('cycle') });
    expect(error.chain.join()).toMatch(/a,b,a|b,a,b/);
  };

  describe.each(['singleton', 'transient', 'request'])('among %s services', (scope) => {
    const b = { target: (a) => ({ a }), args: ['@a'], scope };

    it.each([
      ['$lazy', { target: (getB) => getB(), args: [{ $lazy: 'b' }] }],
      ['the container', { target: (container) => container.get('b'), args: ['@container'] }],
      ['$lazyAsync', { target: (getB) => getB(), args: [{ $lazyAsync: 'b' }] }],
      ['$lazyAsync after an await', { target: (getB) => tick().then(getB), args: [{ $lazyAsync: 'b' }] }],
      ['$lazy after an async dependency', { target: (getB) => getB(), args: [{ $lazy: 'b' }, '@slow'] }],
      [
        'a dependency that holds the container',
        { target: (finder) => tick().then(() => finder.find('b')), args: ['@finder'] },
      ],
    ])('by %s is an error with the loop', async (_, a) => {
      const finder = {
        target: (container) => ({ find: (id) => container.getAsync(id) }),
        args: ['@container'],
      };
      for (const id of ['a', 'b']) {
        const container = await wire({ a: { ...a, scope }, b, slow: { target: tick }, finder });
        expectLoop(await failureOf(container.createScope().getAsync(id)));
      }
    });
  });

  it('between two builds that began apart is an error for both', async () => {
    const asks = (id) => ({ target: (get) => tick().then(get), args: [{ $lazyAsync: id }] });
    const container = await wire({ a: asks('b'), b: asks('a') });
    const errors = await Promise.all([
      failureOf(container.getAsync('a')),
      failureOf(container.getAsync('b')),
    ]);
    errors.forEach(expectLoop);
  });

  it('does not form when the function is called after construction', async () => {
    const container = await wire({
      a: { target: (getB) => ({ getB }), args: [{ $lazy: 'b' }] },
      b: { target: (a) => ({ a }), args: ['@a'] },
    });
    expect(container.get('a').getB().a).toBe(container.get('a'));
  });
});

it('builds a chain of singletons again after its far end has failed', async () => {
  const target = vi.fn(async () => 0).mockRejectedValueOnce(new Error('refused'));
  const services = { s0: { target } };
  for (let index = 1; index <= 30; index++) {
    services[`s${index}`] = { target: (n) => n + 1, args: [`@s${index - 1}`], dependsOn: ['s0'] };
  }
  const container = await wire(services);
  await Promise.all(['s30', 's10'].map((id) => failureOf(container.getAsync(id))));
  expect(await Promise.all(['s20', 's30', 's10'].map((id) => container.getAsync(id)))).toEqual([20, 30, 10]);
});
