import { describe, expect, it } from 'vitest';
import { failureOf } from '../support/errors.js';
import { noting, targetProject } from '../support/targets.js';

const threeServices = () =>
  targetProject(
    { db: './db.js', users: { target: './users.js', args: ['@db'] }, mailer: './mailer.js' },
    {
      'db.js': noting('db'),
      'users.js': noting('users'),
      'mailer.js': noting('mailer'),
      'fake.js': noting('fake'),
    },
  );

describe('importing', () => {
  it('waits for a synchronous get, and takes only what that needs', async () => {
    const app = threeServices();
    const container = await app.open();
    expect(app.loaded).toEqual([]);
    container.get('users');
    expect(app.loaded.toSorted()).toEqual(['db', 'users']);
  });

  it('happens once for a module that many services and calls share', async () => {
    const app = targetProject(
      { a: './x.js', b: { target: './x', scope: 'transient' } },
      { 'x.js': noting('x') },
    );
    const urls = [];
    const container = await app.open({
      importer: (url) => (urls.push(url), app.importer(url)),
      preload: false,
    });
    await Promise.all(['a', 'b', 'b', 'a'].map((id) => container.getAsync(id)));
    expect(urls).toHaveLength(1);
  });

  it.each(['before', 'after'])('gives the very module that import gives %s it', async (when) => {
    const app = threeServices();
    if (when === 'before') await app.importFile('db.js');
    expect((await app.open()).get('db')).toBeInstanceOf((await app.importFile('db.js')).default);
    expect(app.loaded).toEqual(['db']);
  });

  it('leaves get working while getAsync of the same module is under way', async () => {
    const container = await threeServices().open();
    const pending = container.getAsync('db');
    expect(container.get('db')).toBe(await pending);
  });

  it.each([
    ['values', () => ({ values: { mailer: {} } }), []],
    ['an override', () => ({ overrides: { services: { mailer: { target: './fake.js' } } } }), ['fake']],
  ])('never reaches a service replaced by %s, even with preload', async (_, options, added) => {
    const app = threeServices();
    (await app.open({ ...options(), preload: true })).get('mailer');
    expect(app.loaded.toSorted()).toEqual(['db', ...added, 'users']);
  });
});

describe('preload', () => {
  it('true imports everything, and builds nothing', async () => {
    const app = targetProject(
      { x: './x.js' },
      { 'x.js': noting('x', "export default () => loaded.push('built');") },
    );
    await app.open({ preload: true });
    expect(app.loaded).toEqual(['x']);
  });

  it('true rejects for a module that fails', async () => {
    const app = targetProject({ x: './x.js' }, { 'x.js': "throw new Error('Broken');" });
    expect(await failureOf(app.open({ preload: true }))).toMatchObject({
      code: 'import-failed',
      serviceId: 'x',
    });
  });

  it('auto imports what an importer must load, so that get works', async () => {
    const app = threeServices();
    const container = await app.open({ importer: app.importer });
    expect(app.loaded.toSorted()).toEqual(['db', 'mailer', 'users']);
    expect(container.get('db')).toBeInstanceOf((await app.importFile('db.js')).default);
  });

  it('auto keeps a failure for the get that needs that module', async () => {
    const app = threeServices();
    app.write('mailer.js', "throw new Error('Broken');");
    const container = await app.open({ importer: app.importer });
    expect(container.get('users')).toBeTypeOf('object');
    expect(await failureOf(() => container.get('mailer'))).toMatchObject({
      code: 'import-failed',
      cause: { message: 'Broken' },
    });
  });

  it('false imports nothing, and get then points to getAsync', async () => {
    const app = threeServices();
    const container = await app.open({ importer: app.importer, preload: false });
    expect(await failureOf(() => container.get('db'))).toMatchObject({
      code: 'async-service',
      message: expect.stringContaining('getAsync'),
    });
    expect(app.loaded).toEqual([]);
    expect(await container.getAsync('db')).toBe(container.get('db'));
  });
});

describe.each([
  ['in the target', { 'x.js': noting('x', 'export default await Promise.resolve(7);') }],
  [
    'in one of its imports',
    { 'x.js': noting('x', "export { default } from './y.js';"), 'y.js': 'export default await 7;' },
  ],
])('top-level await %s', (_, files) => {
  it('needs getAsync', async () => {
    const app = targetProject({ x: './x.js' }, files);
    const container = await app.open();
    for (let round = 0; round < 2; round++) {
      expect(await failureOf(() => container.get('x'))).toMatchObject({
        code: 'async-service',
        message: expect.stringMatching(/getAsync.*preload: true/),
      });
    }
    expect([await container.getAsync('x'), container.get('x'), app.loaded]).toEqual([7, 7, ['x']]);
    expect(await (await app.open()).getAsync('x')).toBe(7);
  });

  it('or preload', async () => {
    expect((await targetProject({ x: './x.js' }, files).open({ preload: true })).get('x')).toBe(7);
  });
});

describe.each(['get', 'getAsync'])('a module that fails under %s', (method) => {
  it.each([
    ['x.js', "import 'absent-package';", /Cannot find package 'absent-package'/],
    ['x.js', "import './absent.js';", /Cannot find module '.*absent\.js'/],
    ['x.cjs', "require('absent-package');", /Cannot find module 'absent-package'/],
    ['x.js', "export default class {}; throw new Error('No licence key');", /No licence key/],
    [
      'x.js',
      "export default class {}; await 0; throw new Error('No licence key');",
      /No licence key|getAsync/,
    ],
    ['x.js', 'export default class {', /Unexpected end of input/],
  ])('gives its own reason each time: %s with %s', async (file, code, reason) => {
    const container = await targetProject({ x: `./${file}` }, { [file]: code }).open();
    for (let round = 0; round < 2; round++)
      expect((await failureOf(() => container[method]('x'))).message).toMatch(reason);
  });

  it('is not hidden by a policy, and is tried again', async () => {
    const app = targetProject(
      { x: { target: './x.cjs', policy: 'ignore' } },
      {
        'x.cjs':
          "if (require('./loaded.cjs').push('x') === 1) throw new Error('Not yet'); module.exports = 7;",
      },
    );
    const container = await app.open();
    expect(await failureOf(() => container[method]('x'))).toMatchObject({
      code: 'import-failed',
      cause: { message: 'Not yet' },
    });
    expect(await container[method]('x')).toBe(7);
  });
});
