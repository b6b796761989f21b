import { inspect } from 'node:util';
import { describe, expect, it, vi } from 'vitest';
import { createContainer } from 'wirefile';
import { failureOf } from '../support/errors.js';
import { project } from '../support/project.js';
import { recorder, tick, wire } from '../support/services.js';

describe('get', () => {
  it('builds a service from files, with its dependencies', async () => {
    const { config } = project({
      'users.js': 'export class Users { constructor(db, options) { Object.assign(this, { db, options }); } }',
      'services.yaml': `
        services:
          db: { target: global#Map }
          users:
            target: ./users.js#Users
            args: ['@db', { size: 3 }]
      `,
    });
    const container = await createContainer(config);
    expect(container.get('users').db).toBe(container.get('db'));
    expect(container.get('users').options).toEqual({ size: 3 });
    expect(container.ids).toEqual(['db', 'users']);
    expect(['db', 'container', 'dbb'].map((id) => container.has(id))).toEqual([true, true, false]);
  });

  it('builds nothing until it is asked', async () => {
    const target = vi.fn(() => ({}));
    const container = await wire({ db: { target, eager: true } });
    expect(target).not.toHaveBeenCalled();
    container.get('db');
    expect(target).toHaveBeenCalledOnce();
  });

  it('builds a transient for each use, and an alias follows its service', async () => {
    const container = await wire({
      job: { target: 'global#Map', scope: 'Transient' },
      db: { target: 'global#Map' },
      pair: { value: ['@job', '@job'] },
      task: '@job',
      store: '@db',
    });
    expect(container.get('pair')[0]).not.toBe(container.get('pair')[1]);
    expect(container.get('task')).not.toBe(container.get('task'));
    expect(container.get('store')).toBe(container.get('db'));
  });

  it.each([0, 1, 2, 3, 4, 5, 9])(
    'passes %i dependencies in order to a transient class or factory',
    async (count) => {
      class Taker {
        constructor(...args) {
          this.args = args;
        }
      }
      const numbers = Array.from({ length: count }, (_, index) => index);
      const args = numbers.map((index) => `@n${index}`);
      const container = await wire({
        ...Object.fromEntries(numbers.map((index) => [`n${index}`, { value: index }])),
        made: { target: Taker, args, scope: 'transient' },
        called: { target: (...given) => given, args, scope: 'transient' },
      });
      for (let round = 0; round < 200; round++) {
        expect([container.get('made').args, container.get('called')]).toEqual([numbers, numbers]);
      }
    },
  );

  it.each([undefined, null, 0, false])('builds a factory that returns %s once', async (value) => {
    const target = vi.fn(() => value);
    const container = await wire({ one: { target }, each: { target, scope: 'request' } });
    const scope = container.createScope();
    const got = [container.get('one'), await container.getAsync('one'), scope.get('each'), scope.get('each')];
    expect(got).toEqual([value, value, value, value]);
    expect(target).toHaveBeenCalledTimes(2);
  });

  it('assigns properties, then runs calls in order, awaiting each', async () => {
    class Client {
      steps = [];
      async connect(...args) {
        await tick();
        this.steps.push(['connect', this.name, ...args]);
      }
      ready() {
        this.steps.push(['ready']);
      }
    }
    const container = await wire({
      port: { value: 5 },
      client: {
        target: Client,
        properties: { name: 'a' },
        calls: [{ method: 'connect', args: ['@port'] }, 'ready'],
      },
    });
    expect((await container.getAsync('client')).steps).toEqual([['connect', 'a', 5], ['ready']]);
  });

  it('calls a method of another service, and binds a member that is a method', async () => {
    const client = {
      http: { port: 80 },
      db(name) {
        return `${name}:${this.http.port}`;
      },
    };
    const container = await wire(
      {
        client: { provided: true },
        db: { target: '@client#db', args: ['notes'] },
        parts: { value: ['@client#http.port', '@client#db', '@?client#tls', '@?absent', '@container'] },
        typo: { value: '@client#http.prot' },
      },
      { values: { client } },
    );
    const [port, method, ...rest] = container.get('parts');
    expect([container.get('db'), port, method('x')]).toEqual(['notes:80', 80, 'x:80']);
    expect(rest).toEqual([undefined, undefined, container]);
    expect(() => container.get('typo')).toThrow('"client.http" has no member "prot". Did you mean "port"?');
  });

  it('gives tagged services by order, then as declared', async () => {
    const container = await wire({
      a: { value: 'a', tags: ['t'] },
      b: { value: 'b', tags: [{ name: 't', order: 5 }] },
      c: { target: async () => 'c', tags: [{ name: 't', order: -1 }] },
      d: { value: 'd', tags: ['t'] },
    });
    expect(await container.taggedAsync('t')).toEqual(['c', 'b', 'a', 'd']);
    expect(container.tagged('t')).toEqual(['c', 'b', 'a', 'd']);
    expect(container.tagged('none')).toEqual([]);
  });

  it('disposes the transients of a tag when a later member fails', async () => {
    const { log, service } = recorder();
    const container = await wire({
      first: service('first', [], { scope: 'transient', tags: ['t'] }),
      second: { target: () => JSON.parse(''), tags: ['t'] },
    });
    expect((await failureOf(() => container.tagged('t'))).serviceId).toBe('second');
    expect(log).toEqual(['dispose first']);
  });

  it('resolves 40 layers that each need both services of the layer below', async () => {
    const services = { a0: { target: async () => 1n }, b0: { value: 1n } };
    for (let layer = 1; layer <= 40; layer++) {
      const below = [`@a${layer - 1}`, `@b${layer - 1}`];
      for (const name of ['a', 'b']) services[name + layer] = { target: (a, b) => a + b, args: below };
    }
    const container = await wire(services);
    expect((await failureOf(() => container.get('a40'))).chain).toHaveLength(41);
    expect(await container.getAsync('a40')).toBe(2n ** 40n);
  });

  it.each(['singleton', 'transient', 'request'])(
    'resolves a %s chain as long as the limit',
    async (scope) => {
      const services = { s0: { target: async () => 1, scope } };
      for (let index = 1; index < 200; index++)
        services[`s${index}`] = { target: (n) => n + 1, args: [`@s${index - 1}`], scope };
      expect(await (await wire(services)).createScope().getAsync('s199')).toBe(200);
    },
  );
});

describe('objects with then', () => {
  it.each(['singleton', 'transient', 'request'])(
    'are values, injected and returned as they are, for a %s',
    async (scope) => {
      const query = { then: vi.fn() };
      const container = await wire({
        query: { target: () => query, scope },
        slow: { target: async () => 1 },
        user: { target: (given) => ({ given }), args: ['@query', '@slow'], scope },
      });
      const request = container.createScope();
      expect(request.get('query')).toBe(query);
      expect((await request.getAsync('user')).given).toBe(query);
      expect(query.then).not.toHaveBeenCalled();
    },
  );

  it('include a proxy that answers everything, and one that refuses everything', async () => {
    const lenient = new Proxy(() => {}, { get: () => lenient, apply: () => lenient });
    const strict = new Proxy({}, { get: (_, key) => expect.unreachable(`read ${String(key)}`) });
    const container = await wire(
      {
        given: { provided: true, tags: ['t'] },
        strict: { provided: true },
        made: { target: () => lenient, calls: ['connect'] },
        user: { target: async (...needs) => needs, args: ['@given', '@strict', '@made'] },
      },
      { values: { given: lenient, strict } },
    );
    const needs = await container.getAsync('user');
    expect([needs[0] === lenient, needs[1] === strict, needs[2] === lenient]).toEqual([true, true, true]);
    expect((await container.taggedAsync('t'))[0] === lenient).toBe(true);
    await container.dispose();
  });

  it('include a promise in values, which is never awaited', async () => {
    const promise = Promise.resolve(1);
    const container = await wire({ p: { provided: true }, alias: '@p' }, { values: { p: promise } });
    expect(container.get('alias')).toBe(promise);
  });
});

describe('decorates', () => {
  const wrap = (name, id = 'text') => ({
    target: (inner) => `${name}(${inner})`,
    args: ['@inner'],
    decorates: id,
  });

  it('stacks in file order, for callers, dependents and tags', async () => {
    const container = await wire({
      first: wrap('first'),
      text: { value: 'x', tags: ['t'] },
      second: wrap('second'),
      onFirst: wrap('onFirst', 'first'),
      user: { value: ['@text'] },
    });
    const expected = 'second(onFirst(first(x)))';
    expect([container.get('text'), container.get('user'), container.tagged('t')]).toEqual([
      expected,
      [expected],
      [expected],
    ]);
  });

  it('leaves a given value alone', async () => {
    const container = await wire(
      { text: { value: 'x' }, first: wrap('first') },
      { values: { text: 'fake' } },
    );
    expect(container.get('text')).toBe('fake');
  });

  it('wraps what a scope provides', async () => {
    const container = await wire({
      text: { provided: true, scope: 'request' },
      first: { ...wrap('first'), scope: 'request' },
    });
    expect(container.createScope({ text: 'x' }).get('text')).toBe('first(x)');
  });
});

describe('onEvent', () => {
  it('hears of each step, with its time', async () => {
    const events = [];
    const { service } = recorder();
    const container = await wire(
      {
        events: { target: 'node:events#EventEmitter' },
        server: service('server', ['@events'], { start: 'start', stop: 'stop', dispose: 'stop' }),
      },
      { onEvent: (event) => events.push(event) },
    );
    await container.start();
    await container.dispose();
    expect(events.map(({ type, id }) => `${type} ${id}`)).toEqual([
      'imported events',
      'built events',
      'built server',
      'started server',
      'stopped server',
      'disposed server',
    ]);
    expect(events.every(({ ms }) => ms >= 0)).toBe(true);
  });

  it('gets a masked stand-in for an error that repeats a secret', async () => {
    const events = [];
    const target = (url) =>
      Promise.reject(Object.assign(new Error(`cannot reach ${url}`), { code: 'EDOWN', url }));
    const options = { envVars: { URL: 'db://top-secret' }, onEvent: (event) => events.push(event) };
    await (await wire({ db: { target, args: ['${env:URL}'], policy: 'ignore' } }, options)).getAsync('db');
    expect(events).toMatchObject([
      { type: 'ignored', error: { message: 'cannot reach ***', code: 'EDOWN' } },
    ]);
    expect(inspect(events)).not.toContain('top-secret');
  });

  it('cannot break a build by throwing', async () => {
    const warning = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    const container = await wire(
      { one: { target: () => 1 } },
      { onEvent: () => expect.unreachable('listener') },
    );
    expect(container.get('one')).toBe(1);
    expect(warning.mock.calls[0][0]).toContain('The onEvent listener failed');
    warning.mockRestore();
  });
});
