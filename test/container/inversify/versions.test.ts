// @slow: it starts many processes.
import { ContainerModule } from 'inversify';
import { describe, expect, it } from 'vitest';
import { decorated } from '../../support/decorated.js';
import { failureOf } from '../../support/errors.js';
import { runNode } from '../../support/process.js';
import { project } from '../../support/project.js';
import { wire } from '../../support/services.js';

const USERS = `
  @injectable() export class Db {}
  @injectable() export class Users {
    @inject(Symbol.for('size')) size;
    @inject('absent') @optional() kept = 'default';
    constructor(
      public db: Db,
      @inject(new LazyServiceIdentifier(() => 'size')) public lazy,
      @multiInject('plugin') public plugins,
      @inject('log') @named('audit') @tagged('level', 1) public log,
      @unmanaged() public own = 'own',
    ) {}
    @postConstruct() open() { log.push('open'); }
    @preDestroy() close() { log.push('close'); }
  }
  export function bindAll(bind) {
    bind(Db).toSelf();
    bind('users').to(Users).inSingletonScope();
    bind('size').toConstantValue(20);
    bind(Symbol.for('size')).toConstantValue(20);
    bind('plugin').toConstantValue('one');
    bind('log').toConstantValue('log');
  }
  export const own = new Container();
  bindAll((id) => own.bind(id));`;
const SERVICES = `
  db: { target: ./app.js#Db }
  size: { value: 20 }
  one: { value: one, tags: [plugin] }
  log: { value: log }`;

describe.each(['inversify6', 'inversify7', 'inversify'])('a class that %s has decorated', (library) => {
  it.each(['the config', 'a module'])('is built by %s as by that version', async (home) => {
    const isBound = home === 'a module';
    const services = isBound ? 'unused: { value: 1 }' : `${SERVICES}\n  users: { target: ./app.js#Users }`;
    const { create, app, log } = decorated(USERS, services, {}, library);
    const container = await create({
      modules: isBound ? [new ContainerModule(({ bind }) => app.bindAll(bind))] : [],
    });
    const users = container.get('users');
    await container.dispose();
    expect(log).toEqual(['open', 'close']);
    expect(users).toMatchObject({ db: expect.any(app.Db), size: 20, plugins: ['one'], kept: 'default' });
    expect(users).toEqual(app.own.get('users'));
  });

  it('works where reflect-metadata 0.1 was loaded first', async () => {
    const main = `
      require('reflect-metadata01');
      const { decorate, inject, injectable } = require('${library}');
      class Db {}
      class Users { constructor(db, size) { console.log(db instanceof Db, size); } }
      Reflect.defineMetadata('design:paramtypes', [Db, Number], Users);
      inject('size')(Users, undefined, 1);
      injectable()(Users);
      const services = { db: { target: Db }, size: { value: 20 }, users: { target: Users } };
      const container = require('wirefile').createContainerSync({ services });
      container.get('users');
      console.log(container.inversify.get('size'), Reflect.getMetadata('design:paramtypes', Users).length);
    `;
    const { dir } = project({ 'main.cjs': main }, ['wirefile', 'reflect-metadata01', library]);
    expect(await runNode(['main.cjs'], { cwd: dir })).toMatchObject({
      stdout: 'true 20\n20 2\n',
      stderr: '',
    });
  });
});

describe('Inversify 6', () => {
  it('passes injections and hooks down to subclasses, as it does itself', async () => {
    const { create, app, log } = decorated(
      `@injectable() class Base {
        @inject('a') first; @inject('a') second;
        constructor(@inject('a') public a) {}
        @postConstruct() open() { log.push('open'); }
      }
      @injectable() export class Child extends Base { @inject('b') second; }
      export const own = new Container();
      own.bind('a').toConstantValue('A');
      own.bind('b').toConstantValue('B');`,
      `a: { value: A }\nb: { value: B }\nchild: { target: ./app.js#Child }`,
      {},
      'inversify6',
    );
    const child = (await create()).get('child');
    expect([{ ...child }, log]).toEqual([{ a: 'A', first: 'A', second: 'B' }, ['open']]);
    expect(child).toEqual(app.own.resolve(app.Child));
  });

  it("leaves alone a class with another library's decorators, whose base is only marked as injectable", async () => {
    const { create } = decorated(
      `const entity = (target) => target;
      class Unlisted {}
      @injectable() class Emitter {}
      @entity export class Row extends Emitter { constructor(public other?: Unlisted) { super(); } }`,
      `row: { target: ./app.js#Row }`,
      {},
      'inversify6',
    );
    expect((await create()).get('row').other).toBeUndefined();
  });
});

describe('modules and parents of other versions', () => {
  it('loads a module of Inversify 7, with the names that 7 has', async () => {
    const { create, log } = decorated(
      `@injectable() class Db { constructor(@inject('url') public url) {} @preDestroy() close() { log.push('close'); } }
      export const modules = [new ContainerModule(async ({ bind, rebind, rebindSync, unbindSync }) => {
        for (const id of ['db', 'size', 'gone']) bind(id).toConstantValue('old');
        (await rebind('db')).to(Db).inSingletonScope();
        rebindSync('size').toConstantValue(20);
        unbindSync('gone');
      })];`,
      `url: { value: here }`,
      {},
      'inversify7',
    );
    const container = await create();
    expect([container.get('db').url, container.get('size'), container.has('gone')]).toEqual([
      'here',
      20,
      false,
    ]);
    await container.dispose();
    expect(log).toEqual(['close']);
  });

  it.each([
    ['inversify6', 'modules = [new ContainerModule(() => {})]', /^modules\[0\] is a module of Inversify 6/],
    ['inversify6', 'parent = new Container()', /^"parent" is a container of Inversify 6 or 7/],
    ['inversify7', 'parent = new Container()', /^"parent" is a container of Inversify 6 or 7/],
  ])('refuses %s as %s, with a way round', async (library, exported, problem) => {
    const { create } = decorated(`export const ${exported};`, 'a: { value: 1 }', {}, library);
    const { code, message } = await failureOf(create());
    expect([code, message]).toEqual(['bad-value', expect.stringMatching(problem)]);
    expect(message).toContain("toDynamicValue(() => old.get('db'))");
  });
});

describe('metadata of an unknown shape', () => {
  const KEY = '@inversifyjs/core/classMetadataReflectKey';
  const known = {
    constructorArguments: [],
    properties: new Map(),
    lifecycle: { postConstructMethodName: undefined, preDestroyMethodName: undefined },
  };
  const withMetadata = (key, metadata) => {
    class Users {}
    Reflect.defineMetadata(key, metadata, Users);
    return Users;
  };

  it.each([
    ['constructorArguments', KEY, 'text'],
    [
      'constructorArguments',
      KEY,
      { ...known, constructorArguments: [{ kind: 7, value: 'a', tags: new Map() }] },
    ],
    ['properties', KEY, { ...known, properties: {} }],
    ['lifecycle', KEY, { ...known, lifecycle: { hooks: [] } }],
    ['inversify:tagged', 'inversify:tagged', { 0: 'a' }],
  ])('is an error that names its %s, unless the service has args', async (part, key, metadata) => {
    const target = withMetadata(key, metadata);
    const container = await wire({ users: { target }, plain: { target, args: [] } });
    expect(await failureOf(() => container.get('users'))).toMatchObject({
      code: 'bad-value',
      message: expect.stringContaining(
        `The class of "users" has Inversify metadata of an unknown shape: its "${part}"`,
      ),
    });
    expect(container.get('plain')).toBeInstanceOf(target);
  });

  it('fails the module that binds the class', async () => {
    const modules = [new ContainerModule(({ bind }) => void bind('users').to(withMetadata(KEY, {})))];
    await expect(wire({}, { modules })).rejects.toThrow(
      'The class Users has Inversify metadata of an unknown shape',
    );
  });
});
