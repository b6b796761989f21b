// @slow: it starts many processes.
import { describe, expect, it } from 'vitest';
import { CLASSES, startEditor } from './editor.js';
import { ENVIRONMENTS, SHOP } from './shop.js';

const CONFIGS = Object.keys(SHOP).filter((name) => !name.endsWith('.js'));
const rename = (editor, marked, newName, name = 'services.yaml') =>
  editor.ask('rename', name, marked, { newName });

describe('rename', () => {
  it.each([
    ['an id', 'services.yaml', "'@?d|b'", 'db', 18],
    ['an abstract id', 'services.yaml', '  ba|se:', 'base', 3],
    ['an id in a namespace', 'more.json', '@mail.sen|der', 'sender', 4],
    ['a param', 'services.yaml', '{ u|rl: local', 'url', 5],
    ['a group of params', 'services.test.yaml', '${d|b.url}', 'db', 5],
    ['the param of a when', 'services.yaml', '${is|On}', 'isOn', 2],
    ['the param of a select', 'services.yaml', '${sto|re}', 'store', 2],
    ['a param in a namespace', 'mail/mail.yaml', '${fr|om}', 'from', 3],
  ])('of %s changes only that name, and leaves the same objects', async (_, name, marked, old, count) => {
    const editor = await startEditor(SHOP);
    const texts = () => CONFIGS.map(editor.textOf).join('');
    const [before, objects] = [texts(), await editor.objects('services.yaml', ENVIRONMENTS)];
    expect(await editor.ask('prepareRename', name, marked)).toMatchObject({ placeholder: old });
    editor.apply(await rename(editor, marked, 'größer', name));
    expect(texts().split('größer')).toHaveLength(count + 1);
    expect(texts().replaceAll('größer', old)).toBe(before);
    await editor.expectCheckToPass();
    expect(await editor.objects('services.yaml', ENVIRONMENTS)).toBe(objects);
  });

  it('follows decorates, outsideScope, defaults and paramsSchema, and quotes a name that YAML would misread', async () => {
    const editor = await startEditor({
      'app.js': CLASSES,
      'services.yaml': `
        params: { port: 1 }
        paramsSchema: { required: [port], properties: { port: { type: integer } } }
        defaults: { policy: { timeout: 1s } }
        services:
          db: { target: ./app.js#Db, args: ['\${port}'] }
          logged: { target: ./app.js#Users, decorates: db, args: ['@inner'] }
          own: { target: ./app.js#Db, scope: request, outsideScope: '@db' }
      `,
    });
    const objects = await editor.objects();
    editor.apply(await rename(editor, 'decorates: d|b', 'null'));
    editor.apply(await rename(editor, '${po|rt}', 'true'));
    expect(editor.textOf('services.yaml')).not.toMatch(/\bdb\b|port/);
    await editor.expectCheckToPass();
    expect(await editor.objects()).toBe(objects);
  });

  it('reaches each app that shares the file, and no other', async () => {
    const editor = await startEditor({
      'shared/log.yaml': 'services: { log: { value: 1 } }',
      'a/services.yaml': "imports: [../shared/log.yaml]\nservices: { use: '@log' }",
      'b/services.yaml': "imports: [{ path: ../shared/log.yaml, as: base }]\nservices: { use: '@base.log' }",
      'c/services.yaml': "services: { log: { value: 2 }, use: '@log' }",
    });
    editor.apply(await rename(editor, '@l|og', 'logger', 'a/services.yaml'));
    expect(editor.textOf('b/services.yaml')).toContain('@base.logger');
    expect(editor.textOf('c/services.yaml')).not.toContain('logger');
    for (const app of ['a', 'b']) await editor.expectCheckToPass(`${app}/services.yaml`);
  });

  it('is refused when the name clashes, is invalid, or would change the wiring', async () => {
    const editor = await startEditor(SHOP);
    await expect(rename(editor, '  d|b:\n', 'alias')).rejects.toThrow('There is already a service "alias"');
    await expect(rename(editor, '${is|On}', 'store')).rejects.toThrow('There is already a param "store"');
    await expect(rename(editor, '  d|b:\n', 'a b')).rejects.toThrow('not a valid id');
    await expect(rename(editor, '  d|b:\n', 'container')).rejects.toThrow('reserved');
    await expect(rename(editor, '  que|ue:', 'db', 'mail/mail.yaml')).rejects.toThrow(/With the name "db"/);
    editor.type('services.test.yaml', 'services:', 'services:\r\n  double: { value: 1 }');
    await expect(rename(editor, '  d|b:\n', 'double')).rejects.toThrow('services.yaml (test)');
    editor.type('services.test.yaml', "'😀'", "'${db}'");
    await expect(rename(editor, '{ u|rl: local', 'uri')).rejects.toThrow('as part of a whole');
  });

  it('is refused for a patch of what only running autoload would find', async () => {
    const editor = await startEditor({
      'src/db.js': 'export class Db {}',
      'services.yaml': 'autoload: [{ from: ./src }]\nservices: { db: { eager: true } }',
    });
    await expect(rename(editor, 'd|b:', 'main')).rejects.toThrow('only patches "db"');
  });

  it('is refused while a line that may hold the name cannot be read', async () => {
    const editor = await startEditor(SHOP);
    editor.type('mail/mail.yaml', "['@db', '${from}'] }", "['@db");
    await expect(rename(editor, '  d|b:\n', 'main')).rejects.toThrow('cannot be read to the end');
  });
});

describe('moving files', () => {
  it.each([
    ['a module', { 'src/index.js': 'src/all.js' }, 'services.yaml', 'target: ./src/all.js#Db\n'],
    ['a folder of modules', { src: 'lib/my code' }, 'mail/mail.yaml', "'../lib/my code/db.js#Wrapper'"],
    ['an import', { 'more.json': 'config/more.json' }, 'services.yaml', '- ./config/more.json\n'],
    [
      'a folder of configs',
      { mail: 'config/post' },
      'config/post/mail.yaml',
      'target: ../../src/db.js#Wrapper,',
    ],
  ])('keeps the paths right when %s moves', async (_, moves, name, expected) => {
    const editor = await startEditor(SHOP);
    const objects = await editor.objects('services.yaml', ENVIRONMENTS);
    await editor.move(moves);
    expect(editor.textOf(name)).toContain(expected);
    await editor.expectCheckToPass();
    expect(await editor.objects('services.yaml', ENVIRONMENTS)).toBe(objects);
  });

  it('keeps each way of spelling a path', async () => {
    const written = (name) => `# yaml-language-server: $schema=./wirefile.schema.json
services:
  a: { target: ./src/${name}.js#Db } # compiled
  b: { target: "./src/${name}.ts#Db", type: ./src/${name}#Db }
  c: { target: '@/${name}.js#Db', autowire: true, bind: { './src/${name}.js#Db': '@a' } }
  d: { target: ./src/dbs.js#Db }
`;
    const editor = await startEditor({
      'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
      'src/db.ts': 'export class Db {}',
      'src/dbs.ts': 'export class Db {}',
      'services.yaml': written('db'),
    });
    await editor.move({ 'src/db.ts': 'src/data/store.ts' });
    expect(editor.textOf('services.yaml')).toBe(written('data/store'));
    await editor.move({ 'services.yaml': 'config/services.yaml' });
    expect(editor.textOf('config/services.yaml')).toBe(written('data/store').replaceAll('./', '../'));
  });
});

it('renames in a package named like an output folder, and in the environment file of an imported app', async () => {
  const editor = await startEditor({
    'lib/services.yaml': 'services: { db: { value: 1 } }',
    'lib/services.prod.yaml': 'services: { db: { value: 2 } }',
    'packages/build/services.yaml':
      "{ imports: [../../lib/services.yaml], services: { user: { value: '@db' } } }",
    'dist/services.yaml': "{ imports: [../lib/services.yaml], services: { user: { value: '@db' } } }",
  });
  const { changes } = await rename(editor, '{ d|b:', 'pg', 'lib/services.yaml');
  expect(Object.keys(changes).sort()).toEqual(
    ['lib/services.prod.yaml', 'lib/services.yaml', 'packages/build/services.yaml'].map(editor.uriOf),
  );
});

it('writes a whole path for a moved file that a subpath import named', async () => {
  const editor = await startEditor({
    'package.json': JSON.stringify({ type: 'module', imports: { '#app': './app.js' } }),
    'app.js': CLASSES,
    'services.yaml': "services: { db: { target: '#app#Db' } }",
  });
  await editor.move({ 'app.js': 'lib.js' });
  expect(editor.textOf('services.yaml')).toContain("'./lib.js#Db'");
});
