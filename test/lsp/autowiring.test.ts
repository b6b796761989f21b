// @slow: it starts many processes.
import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { startEditor } from './editor.js';

const SOURCES = {
  'src/mail.ts': `
    export interface Mailer { send(to: string): void }
    export class Smtp implements Mailer { send(to: string) {} }
    export class Outbox implements Mailer { send(to: string) {} }
  `,
  'src/db.ts': `
    import { writeFileSync } from 'node:fs';
    writeFileSync('ran', '');
    export class Db {}
  `,
  'src/users.ts': `
    import type { Db } from './db.js';
    import type { Mailer } from './mail.js';
    export class Users {
      constructor(readonly db: Db, readonly mailer: Mailer, readonly all: Mailer[], readonly size = 10) {}
    }
    export class Later {
      constructor(readonly options: { mailer: () => Mailer }) {}
    }
  `,
};

const WRITTEN = `
  defaults: { autowire: true }
  services:
    db: { target: ./src/db.js#Db }
    smtp: { target: ./src/mail.js#Smtp }
    users: # the main one
      target: ./src/users.js#Users
`;

const SCANNED = `
  autoload: [{ from: ./src, scan: true }]
  services:
    main: '@users'
`;

async function start(files) {
  const editor = await startEditor({ ...SOURCES, ...files }, { packages: ['tsx'] });
  editor.open(Object.keys(files)[0]);
  return editor;
}

describe('an autowired app', () => {
  it('is checked against unsaved source, with nothing run and nothing written', async () => {
    const editor = await start({ 'services.yaml': WRITTEN });
    expect(await editor.problems()).toEqual([]);
    editor.type('src/mail.ts', 'Smtp implements Mailer', 'Smtp');
    expect(await editor.problems()).toEqual(['services.yaml:5 users unknown-service']);
    editor.close('src/mail.ts');
    expect(await editor.problems()).toEqual([]);
    expect([existsSync(editor.path('ran')), existsSync(editor.path('node_modules/.cache'))]).toEqual([
      false,
      false,
    ]);
  });

  it('is not flooded by a source file that is half typed', async () => {
    const editor = await start({ 'services.yaml': WRITTEN });
    editor.type('src/db.ts', 'class Db {}', 'class Db { open( }');
    expect(await editor.problems()).toEqual(['services.yaml:3 db unknown-target']);
  });

  it('shows what was chosen, in hints and on hover', async () => {
    const editor = await start({
      'services.yaml': `${WRITTEN}    wrap: { value: { $inline: { target: ./src/users.js#Later } } }\n`,
    });
    const range = { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } };
    const hints = await editor.send('textDocument/inlayHint', {
      textDocument: { uri: editor.uriOf('services.yaml') },
      range,
    });
    expect(hints.map(({ label }) => label)).toEqual([
      'db: @db',
      'mailer: @smtp',
      'all: [@smtp]',
      'options.mailer: @smtp',
    ]);
    expect(hints[0].position).toEqual(editor.at('services.yaml', 'users:| #').position);
    expect(hints[3].position).toEqual(editor.at('services.yaml', '$inline:|').position);
    const { contents } = await editor.ask('hover', 'services.yaml', 'us|ers:');
    expect(contents.value).toContain('new Users(db: Db, mailer: Mailer, all: Mailer[], size?');
    expect(contents.value).toContain('Autowired with `db: @db`, `mailer: @smtp`, `all: [@smtp]`');
    expect((await editor.ask('hover', 'services.yaml', 'sm|tp:')).contents.value).toContain(
      'Needed by `users`, `wrap`',
    );
  });

  it('follows and renames what bind and defaults hold', async () => {
    const editor = await start({
      'services.yaml': `
        params: { page: 5 }
        defaults: { autowire: true, bind: { ./src/mail.js#Mailer: '@outbox' } }
        services:
          db: { target: ./src/db.js#Db, type: ./src/db.js#Db }
          outbox: { target: ./src/mail.js#Outbox }
          users: { target: ./src/users.js#Users, bind: { size: '\${page}' } }
      `,
    });
    const definition = async (marked) =>
      (await editor.ask('definition', 'services.yaml', marked)).map((found) => editor.show(found).trim());
    expect(await definition('#Mai|ler')).toEqual(['src/mail.ts:1']);
    expect(await definition('type: ./src/d|b')).toEqual(['src/db.ts:3']);
    expect(await definition('{ si|ze')).toEqual(['src/users.ts:4']);
    expect(await definition('@out|box')).toEqual(['services.yaml:5 outbox']);
    const objects = await editor.objects();
    for (const [marked, newName] of [
      ['@out|box', 'post'],
      ['${pa|ge}', 'rows'],
      ['  d|b: {', 'store'],
    ]) {
      editor.apply(await editor.ask('rename', 'services.yaml', marked, { newName }));
    }
    expect(editor.textOf('services.yaml')).not.toMatch(/outbox|page|db:/);
    await editor.expectCheckToPass();
    expect(await editor.objects()).toBe(objects);
  });

  it('refuses to rename what a name in source holds in place', async () => {
    const editor = await start({
      'services.yaml':
        "autoload: [{ from: ./src/db.ts, scan: true }]\nservices:\n  log: { value: '@db' }\n  job: { target: ./job.js#Job, autowire: name }",
      'job.js': 'export class Job { constructor(log) {} }',
    });
    const rename = (marked) => editor.ask('rename', 'services.yaml', marked, { newName: 'other' });
    await expect(rename('@d|b')).rejects.toThrow('Rename the class');
    await expect(rename('lo|g:')).rejects.toThrow('its parameter "log"');
  });

  it('mends a misspelt bind, and warns of one in defaults that nothing uses', async () => {
    const editor = await start({ 'services.yaml': `${WRITTEN}      bind: { szie: 5 }\n` });
    editor.apply((await editor.fixes())[0].edit);
    expect(editor.textOf('services.yaml')).toContain('bind: { size: 5 }');
    await editor.expectCheckToPass();
    editor.type('services.yaml', 'autowire: true', 'autowire: true, bind: { needless: 1 }');
    expect(await editor.diagnostics()).toMatchObject([{ severity: 2, code: 'bad-value' }]);
  });

  it('keeps what it scans when a folder moves', async () => {
    const editor = await start({
      'services.yaml':
        "autoload:\n  - { from: ./src/db.ts, scan: true }\n  - { from: './src/m*.ts', scan: true }\n",
    });
    const objects = await editor.objects();
    await editor.move({ src: 'lib' });
    expect(editor.textOf('services.yaml')).toMatch(/ \.\/lib\/db.ts,.*'\.\/lib\/m\*\.ts'/s);
    await editor.expectCheckToPass();
    expect(await editor.objects()).toBe(objects);
  });

  it('leads from a scanned id to its class, and completes such ids', async () => {
    const editor = await start({ 'services.yaml': SCANNED });
    expect((await editor.ask('definition', 'services.yaml', '@us|ers')).map(editor.show)).toEqual([
      'src/users.ts:3 ',
    ]);
    const items = await editor.ask('completion', 'services.yaml', '@|users');
    expect(items.map(({ label }) => label)).toEqual(expect.arrayContaining(['db', 'smtp', 'users']));
  });
});

describe('the fix for a parameter', () => {
  it('binds either service of an ambiguous one', async () => {
    const editor = await start({
      'services.yaml': `${WRITTEN}    outbox: { target: ./src/mail.js#Outbox }\n`,
    });
    const fixes = await editor.fixes();
    expect(fixes.map(({ title }) => title)).toEqual([
      'Bind "mailer" of "users" to "smtp"',
      'Bind "mailer" of "users" to "outbox"',
    ]);
    editor.apply(fixes[1].edit);
    expect(editor.textOf('services.yaml')).toContain("#Users\n    bind:\n      mailer: '@outbox'\n  outbox:");
    await editor.expectCheckToPass();
    expect(await editor.objects()).toContain('mailer: Outbox {}');
  });

  it('patches a scanned class', async () => {
    const editor = await start({ 'services.yaml': SCANNED });
    editor.apply((await editor.fixes())[0].edit);
    expect(editor.textOf('services.yaml')).toMatch(/'@users'\n {2}users:\n {4}bind:\n {6}mailer: '@\w+'\n$/);
    expect(await editor.problems()).toEqual([]);
    await editor.expectCheckToPass();
  });

  it('keeps a function a function, in JSON and in a case', async () => {
    const services = {
      smtp: { target: './src/mail.js#Smtp' },
      outbox: { target: './src/mail.js#Outbox' },
      later: { select: 'only', cases: { only: { target: './src/users.js#Later', autowire: true } } },
    };
    const editor = await start({ 'services.json': JSON.stringify({ services }, null, 2) });
    editor.apply((await editor.fixes())[0].edit);
    expect(JSON.parse(editor.textOf('services.json')).services.later.cases.only.bind).toEqual({
      mailer: { $lazy: 'smtp' },
    });
    await editor.expectCheckToPass('services.json');
  });

  it("goes into an environment's file if only that has the service", async () => {
    const editor = await start({
      'services.yaml': WRITTEN,
      'services.test.yaml': 'services:\n  outbox: { target: ./src/mail.js#Outbox }\n',
    });
    editor.apply((await editor.fixes())[1].edit);
    expect(editor.textOf('services.test.yaml')).toContain("users:\n    bind:\n      mailer: '@outbox'");
    await editor.expectCheckToPass();
  });

  it('declares the class that no service is', async () => {
    const editor = await start({ 'services.yaml': WRITTEN.replace(/ *db: .*\n/, '') });
    editor.apply((await editor.fixes())[0].edit);
    expect(editor.textOf('services.yaml')).toMatch(/#Users\n {2}db: \{ target: .\/src\/db.js#Db \}\n$/);
    await editor.expectCheckToPass();
    expect(await editor.objects()).toContain('db: Db {}');
  });
});

it('shows what was chosen for a scanned class where the config patches it', async () => {
  const editor = await startEditor({
    'src/app.ts': 'export class Db {}\nexport class Users { constructor(db: Db) {} }',
    'services.yaml': 'autoload: [{ from: ./src, scan: true }]\nservices:\n  users: { scope: transient }\n',
  });
  const hints = await editor.send('textDocument/inlayHint', {
    textDocument: { uri: editor.uriOf('services.yaml') },
    range: { start: { line: 0, character: 0 }, end: { line: 9, character: 0 } },
  });
  expect(hints).toMatchObject([{ label: 'db: @db', position: { line: 2 } }]);
});
