import { describe, expect, it } from 'vitest';
import { lazy } from 'wirefile';
import { decorated } from '../../support/decorated.js';
import { failureOf } from '../../support/errors.js';

const USERS = `
  export class Db {}
  export class Cache {}
  @injectable() export class Users {
    @inject(Db) property;
    constructor(public db: Db, @optional() public cache?: Cache) {}
  }`;
const users = 'users: { target: ./app.js#Users }';
const UNIMPORTABLE = { 'other.js': 'throw new Error("imported");' };

async function importsOf(create, options = {}) {
  const imported = [];
  const onEvent = ({ type, id }) => type === 'imported' && imported.push(id);
  return { imported, container: await create({ onEvent, ...options }) };
}

describe('a class as an id', () => {
  it('finds its one service, by @inject or by emitted type, and imports no other', async () => {
    const { create } = decorated(
      USERS,
      `${users}\ndb: { target: ./app.js#Db }\ncache: { target: ./app.js#Cache }\nother: { target: ./other.js#Other }`,
      { 'other.js': 'export class Other {}' },
    );
    const { container, imported } = await importsOf(create);
    const { db, property, cache } = container.get('users');
    expect(db).toBe(container.get('db'));
    expect(property).toBe(db);
    expect(cache).toBe(container.get('cache'));
    expect(imported).not.toContain('other');
  });

  it.each(['./renamed.js#Store', './renamed.js', 'Named', 'Lazy'])(
    'finds it as the target %s',
    async (target) => {
      const { create, app } = decorated(
        USERS,
        `${users}\nother: { target: ./other.js#X }\nstore: { target: ${target} }`,
        {
          'renamed.js': 'export { Db as Store, Db as default } from "./app.js";',
          ...UNIMPORTABLE,
        },
      );
      const targets = { Named: app.Db, Lazy: lazy(async () => app, 'Db') };
      const container = await create({ targets, preload: false });
      const { db, cache } = await container.getAsync('users');
      expect(db).toBe(container.get('store'));
      expect(cache).toBeUndefined();
    },
  );

  it('is an error when two services have it, and a list for @multiInject', async () => {
    const { create, app } = decorated(
      `${USERS} export class Pools { constructor(@multiInject(Db) public all) {} }`,
      `${users}\npools: { target: ./app.js#Pools }\nmain: { target: Named }\nreplica: { target: ./app.js#Db }`,
    );
    const container = await create({ targets: { Named: app.Db } });
    const { message } = await failureOf(() => container.get('users'));
    expect(message).toMatch(
      /class Db, which is the target of "main".*"replica"\n.*Name one of them with @inject/,
    );
    expect(container.get('pools').all[0]).toBe(container.get('main'));
    expect(container.get('pools').all[1]).toBe(container.get('replica'));
  });

  it.each(['./other.js#Db', './db.js'])(
    'gets the double for %s, without importing the real one',
    async (target) => {
      const { create } = decorated(USERS, `${users}\ndb: { target: ${target} }`, {
        ...UNIMPORTABLE,
        'db.js': '',
      });
      const { container, imported } = await importsOf(create, { values: { db: 'double' } });
      expect(container.get('users').db).toBe('double');
      expect(imported).toEqual(['users']);
    },
  );

  it('gets the double when no name leads to it', async () => {
    const { create } = decorated(USERS, `${users}\nstore: { target: ./renamed.js#Store }`, {
      'renamed.js': 'export { Db as Store } from "./app.js";',
    });
    expect((await create({ values: { store: 'double' } })).get('users').db).toBe('double');
  });

  it('is not misled by a replaced class of the same name', async () => {
    const { create, app } = decorated(
      USERS,
      `${users}\ndb: { target: ./app.js#Db }\nbilling: { target: ./billing.js#Db }`,
      {
        'billing.js': 'export class Db {}',
      },
    );
    expect((await create({ values: { billing: 'double' } })).get('users').db).toBeInstanceOf(app.Db);
    expect((await create({ values: { db: 'double' } })).get('users').db).toBe('double');
  });
});
