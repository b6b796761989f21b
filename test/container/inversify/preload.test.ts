import { Container, ContainerModule } from 'inversify';
import { describe, expect, it } from 'vitest';
import { decorated } from '../../support/decorated.js';
import { failureOf } from '../../support/errors.js';

const APP = `
  export class A { constructor(@inject('db') public db, @inject('cache') @optional() public cache) {} }
  export const other = () => log.push('built');`;
const SERVICES = 'a: { target: ./app.js#A }\nother: { target: ./app.js#other, eager: true }\n';
const preload = true;

describe('with preload: true', () => {
  it.each([
    ['cycle', "db: { value: ['@a'] }"],
    ['captive', 'db: { value: 1, scope: request }'],
  ])('a %s among decorators fails createContainer', async (code, db) => {
    expect(await failureOf(decorated(APP, SERVICES + db).create({ preload }))).toMatchObject({ code });
  });

  it('an undeclared id fails only the get that needs it, until code binds it', async () => {
    const container = await decorated(APP, `${SERVICES}dbb: { value: 1 }`).create({ preload });
    await container.start();
    expect((await failureOf(() => container.get('a'))).diagnostics).toMatchObject([
      { code: 'unknown-service', line: 2, hint: expect.stringContaining('Did you mean "dbb"') },
    ]);
    container.inversify.bind('db').toConstantValue('late');
    expect(container.get('a').db).toBe('late');
  });

  it('an id may come from a module, or later from the parent or container.inversify', async () => {
    const { create } = decorated(APP, SERVICES);
    const modules = [new ContainerModule(({ bind }) => void bind('db').toConstantValue('bound'))];
    expect((await create({ preload, modules })).get('a').db).toBe('bound');
    for (const parent of [new Container(), undefined]) {
      const container = await create({ preload, parent });
      const inversify = parent ?? container.inversify;
      await container.start();
      for (const id of ['db', 'cache']) inversify.bind(id).toConstantValue('late');
      expect({ ...container.get('a') }).toEqual({ db: 'late', cache: 'late' });
    }
  });

  it('a service that values replaces is not checked', async () => {
    const container = await decorated(APP, SERVICES).create({ preload, values: { a: 'double' } });
    expect(container.get('a')).toBe('double');
  });
});

it('names the condition of a service that a decorator asks for', async () => {
  const container = await decorated(
    APP,
    `${SERVICES}db: { value: 1, when: '\${env.bool:DB:-false}' }`,
  ).create({ envVars: {} });
  expect(() => container.get('a')).toThrow('It exists only when ${env.bool:DB:-false} is true');
});
