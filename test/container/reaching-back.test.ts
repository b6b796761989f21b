// Services that call the container themselves, through `$lazy` or '@container'.
import { describe, expect, it } from 'vitest';
import { failureOf } from '../support/errors.js';
import { recorder, tick, wire } from '../support/services.js';

const user = { provided: true, scope: 'request' };

describe('an async transient that get began in one scope', () => {
  async function setUp() {
    const { log, instance } = recorder();
    const target = async (getUser) => (log.push(`build ${getUser()}`), instance(getUser()));
    const container = await wire({ user, report: { target, args: [{ $lazy: 'user' }], scope: 'transient' } });
    const begin = () => failureOf(() => container.get('report'));
    return { log, container, begin, collect: async () => (await container.getAsync('report')).name };
  }

  it('is collected only there', async () => {
    const { log, container, begin, collect } = await setUp();
    const first = container.createScope({ user: 'first' });
    await first.run(begin);
    expect(await container.runInScope({ user: 'second' }, collect)).toBe('second');
    expect(await first.run(collect)).toBe('first');
    expect(log).toEqual(['build first', 'build second']);
  });

  it('is disposed once another takes its place', async () => {
    const { log, container, begin } = await setUp();
    for (const name of ['first', 'second']) await container.runInScope({ user: name }, begin);
    await container.dispose();
    expect(log).toEqual(['build first', 'build second', 'dispose first', 'dispose second']);
  });
});

it('keeps a transient in the scope of the request service that fetched it', async () => {
  const fetching = (id, scope) => ({ target: (container) => container.get(id), args: ['@container'], scope });
  const container = await wire({
    user,
    name: fetching('user', 'transient'),
    page: fetching('name', 'request'),
  });
  const other = container.createScope({ user: 'other' });
  expect(await container.runInScope({ user: 'current' }, () => other.get('page'))).toBe('other');
});

describe.each(['singleton', 'transient'])('a %s fallback', (scope) => {
  const wireWith = (spare) =>
    wire(
      {
        app: { target: (getCache) => tick().then(getCache), args: [{ $lazyAsync: 'cache' }] },
        cache: { target: () => tick().then(expect.unreachable), policy: { fallback: '@spare' } },
        spare: { target: async () => 'spare', scope, ...spare },
        disk: { target: tick },
      },
      { onEvent: () => {} },
    );

  it('that needs the service which waits for it is a cycle', async () => {
    const error = await failureOf((await wireWith({ args: ['@app'] })).getAsync('app'));
    expect(error).toMatchObject({ code: 'build-failed', message: expect.stringContaining('cycle') });
  });

  it('that waits for something else is no cycle', async () => {
    expect(await (await wireWith({ args: ['@disk'] })).getAsync('app')).toBe('spare');
  });
});
