import { describe, expect, it, vi } from 'vitest';
import { failureOf } from '../support/errors.js';
import { runNode } from '../support/process.js';
import { project } from '../support/project.js';
import { never, recorder, tick, wire } from '../support/services.js';

const user = { provided: true, scope: 'request' };

describe('a scope', () => {
  it('has its own request services, and shares singletons', async () => {
    const container = await wire({
      user,
      db: { target: 'global#Map' },
      session: { value: ['@user', '@db'], scope: 'request' },
    });
    const [ann, bob] = [container.createScope({ user: 'a' }), container.createScope({ user: 'b' })];
    expect(ann.get('session')).toBe(ann.get('session'));
    expect([ann.get('session')[0], bob.get('session')[0]]).toEqual(['a', 'b']);
    expect(ann.get('session')[1]).toBe(bob.get('session')[1]);
  });

  it('keeps 1,000 interleaved requests apart, and builds once in each', async () => {
    const target = vi.fn(async (name) => (await tick(), { name }));
    const container = await wire({
      user,
      db: { target: tick },
      session: { target, args: ['@user', '@db'], scope: 'request' },
      reader: { target: (session) => ({ session }), args: [{ $lazyAsync: 'session' }] },
    });
    const names = Array.from({ length: 1000 }, (_, index) => index);
    const handle = async (scope) => {
      const [first, second] = await Promise.all([
        scope.getAsync('session'),
        container.get('reader').session(),
      ]);
      await tick();
      return first === second && first === container.get('session') && first.name;
    };
    expect(await Promise.all(names.map((name) => container.runInScope({ user: name }, handle)))).toEqual(
      names,
    );
    expect(target).toHaveBeenCalledTimes(1000);
  });

  it('is needed for a request service, and the error has the chain', async () => {
    const container = await wire({ user, job: { value: ['@user'], scope: 'transient' } });
    expect(await failureOf(() => container.get('job'))).toMatchObject({
      code: 'no-scope',
      chain: ['job', 'user'],
    });
  });

  it('is not lent to a singleton that is first built in it', async () => {
    const container = await wire({
      user,
      greedy: { target: (getUser) => getUser(), args: [{ $lazy: 'user' }] },
      helper: { target: (getUser) => ({ getUser }), args: [{ $lazy: 'user' }], scope: 'transient' },
      holder: { value: { helper: '@helper' } },
      timer: {
        target: (getUser) => ({
          later: tick()
            .then(getUser)
            .catch((error) => error.code),
        }),
        args: [{ $lazy: 'user' }],
      },
    });
    await container.runInScope({ user: 'a' }, async (scope) => {
      expect((await failureOf(() => scope.get('greedy'))).code).toBe('no-scope');
      expect(await scope.get('timer').later).toBe('no-scope');
      scope.get('holder');
    });
    expect(await container.runInScope({ user: 'b' }, () => container.get('holder').helper.getUser())).toBe(
      'b',
    );
  });

  it('is current for the constructor of a transient from the root', async () => {
    const container = await wire({
      user,
      job: { target: (getUser) => getUser(), args: [{ $lazy: 'user' }], scope: 'transient' },
    });
    expect(await container.runInScope({ user: 'a' }, () => container.get('job'))).toBe('a');
  });

  it.each(['singleton', 'request'])('can be opened by the factory of a %s service', async (scope) => {
    const target = (container) =>
      container.runInScope({ user: 'inner' }, () => tick().then(() => container.get('user')));
    const container = await wire({ user, seed: { target, args: ['@container'], scope } });
    expect(await container.runInScope({ user: 'outer' }, () => container.getAsync('seed'))).toBe('inner');
  });

  it('binds the $lazy of a request service to itself', async () => {
    const container = await wire({
      user,
      session: { value: { getUser: { $lazy: 'user' } }, scope: 'request' },
    });
    const session = container.createScope({ user: 'a' }).get('session');
    expect(await container.runInScope({ user: 'b' }, () => session.getUser())).toBe('a');
  });

  it('says which value it lacks, and refuses ones that it cannot take', async () => {
    const container = await wire({ user, db: { value: 1 } });
    expect(() => container.createScope().get('user')).toThrow('this scope was opened without it');
    expect(() => container.createScope({ usr: 1 })).toThrow('Did you mean "user"?');
    expect(() => container.createScope({ db: 1 })).toThrow(
      'A scope cannot supply "db", which is a singleton',
    );
    expect(container.createScope({ user: undefined }).get('user')).toBeUndefined();
  });

  it('disposes what it built, dependents first, but not its values or singletons', async () => {
    const { log, instance, service } = recorder();
    const container = await wire({
      user,
      db: service('db'),
      sameDb: { target: (holder) => holder.needs[0], args: ['@tx'], scope: 'request' },
      tx: service('tx', ['@db', '@user'], { scope: 'request' }),
      job: service('job', ['@tx'], { scope: 'transient' }),
    });
    const scope = container.createScope({ user: instance('user') });
    scope.get('job');
    scope.get('sameDb');
    await scope[Symbol.asyncDispose]();
    await scope.dispose();
    expect(log).toEqual(['dispose job', 'dispose tx']);
    expect((await failureOf(() => scope.get('tx'))).code).toBe('disposed');
  });

  it('releases a pooled object each time that it is taken', async () => {
    const { log, instance } = recorder();
    const connection = instance('connection');
    const container = await wire({ connection: { target: () => connection, scope: 'request' } });
    for (let round = 0; round < 2; round++)
      await container.runInScope({}, (scope) => scope.get('connection'));
    expect(log).toHaveLength(2);
  });

  it('waits for a build under way, but not for ever', async () => {
    const { log, instance } = recorder();
    const container = await wire(
      {
        slow: { target: () => tick().then(() => instance('slow')), scope: 'request' },
        hangs: { target: never, scope: 'request' },
      },
      { stopTimeout: 50 },
    );
    const scope = container.createScope();
    const outcomes = Promise.all([scope.getAsync('slow'), failureOf(scope.getAsync('hangs'))]);
    await scope.dispose();
    expect(log).toEqual(['dispose slow']);
    expect((await outcomes)[1].code).toBe('disposed');
  });

  it('is disposed by runInScope on failure, which keeps the error of fn', async () => {
    const { log, service } = recorder();
    const container = await wire({ tx: service('tx', [], { scope: 'request' }) });
    const error = new Error('handler');
    const fail = (scope) => (scope.get('tx'), Promise.reject(error));
    expect(await failureOf(container.runInScope({}, fail))).toBe(error);
    expect(log).toEqual(['dispose tx']);
  });

  it('leaves nothing behind: a million scopes and root transients fit in a small heap', async () => {
    const script = `
      import { createContainer } from 'wirefile';
      class Buffered { data = new Array(16).fill(0); [Symbol.dispose]() {} }
      const container = await createContainer({ services: {
        user: { provided: true, scope: 'request' },
        session: { target: (user) => ({ user }), args: ['@user'], scope: 'request' },
        job: { target: Buffered, scope: 'transient' },
      } });
      for (let index = 0; index < 1e6; index++) {
        const scope = container.createScope({ user: index });
        scope.get('session');
        if (index % 5 === 0) container.get('job');
        await scope.dispose();
      }
      console.log('done');
    `;
    const { path } = project({ 'main.js': script }, ['wirefile']);
    expect(await runNode(['--max-old-space-size=32', path('main.js')])).toMatchObject({
      status: 0,
      stdout: 'done\n',
    });
  });
});

describe('a transient', () => {
  it('is disposed with the singleton that took it in, and not with the scope that asked', async () => {
    const { log, service } = recorder();
    const container = await wire({
      part: service('part', [], { scope: 'transient' }),
      whole: service('whole', ['@part']),
    });
    await container.runInScope({}, (scope) => scope.get('whole'));
    expect(log).toEqual([]);
    await container.dispose();
    expect(log).toEqual(['dispose whole', 'dispose part']);
  });

  it('from the root belongs to the caller', async () => {
    const { log, service } = recorder();
    const container = await wire({ part: service('part', [], { scope: 'transient' }) });
    container.get('part');
    await container.getAsync('part');
    await container.dispose();
    expect(log).toEqual([]);
  });

  it.each(['singleton', 'transient', 'request'])(
    'is disposed at once when the %s that it was for fails',
    async (scope) => {
      const { log, service } = recorder();
      const container = await wire({
        part: service('part', [], { scope: 'transient' }),
        whole: { target: () => JSON.parse(''), args: ['@part', { $inline: service('inline') }], scope },
      });
      expect(() => container.createScope().get('whole')).toThrow('could not be built');
      expect(log).toEqual(['dispose inline', 'dispose part']);
    },
  );
});

it('says how to call runInScope when its values are left out', async () => {
  const container = await wire({});
  await expect(container.runInScope(() => 1)).rejects.toMatchObject({
    code: 'bad-value',
    message: expect.stringContaining('runInScope({}, fn)'),
  });
});

it("keeps each container's current scope apart, even as another is disposed", async () => {
  const services = { user: { provided: true, scope: 'request' } };
  const [first, second] = [await wire(services), await wire(services)];
  await first.runInScope({ user: 'a' }, async () => {
    expect(() => second.get('user')).toThrow('no scope is open');
    await second.runInScope({ user: 'b' }, async () => {
      await tick();
      expect([first.get('user'), second.get('user')]).toEqual(['a', 'b']);
    });
    await second.dispose();
    await tick();
    expect(first.get('user')).toBe('a');
  });
});
