// @slow: it starts many processes.
import { existsSync, rmSync } from 'node:fs';
import { relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { globSync } from 'tinyglobby';
import { describe, expect, it } from 'vitest';
import { runCli } from '../support/cli.js';
import { repository } from '../support/project.js';
import { CLASSES, startEditor } from './editor.js';

const APP = {
  'app.js': CLASSES,
  'services.yaml': `
    imports: [./db.yaml]
    services:
      users: { target: ./app.js#Users, args: ['@db'] }
  `,
  'db.yaml': `
    params: { url: local }
    services:
      db:
        target: ./app.js#Db
        args: ['\${url}']
  `,
};

describe('diagnostics', () => {
  it('follow unsaved text, with their codes and hints, and go when it is mended or closed', async () => {
    const editor = await startEditor(APP);
    editor.open('services.yaml');
    expect(await editor.problems()).toEqual([]);
    editor.type('services.yaml', '@db', '@dbb');
    expect(await editor.diagnostics()).toMatchObject([
      {
        code: 'unknown-service',
        severity: 1,
        source: 'wirefile',
        message: '"users" needs "dbb", which is not declared\nDid you mean "db"?',
      },
    ]);
    editor.type('db.yaml', '  db:', '  dbb:');
    expect(await editor.problems()).toEqual([]);
    editor.close('db.yaml');
    expect(await editor.problems()).toEqual(["services.yaml:3 '@dbb' unknown-service"]);
  });

  it('are what check finds, in every environment', async () => {
    const editor = await startEditor({
      ...APP,
      'services.test.yaml': `
        services:
          db: { args: ['@users', '\${urll}'] }
          odd: { target: ./gone.js, scop: request }
          token: { target: ./app.js#Db, scope: request }
          holder: { target: ./app.js#Users, args: ['@token', '\${env.int:PORT:-many}'] }
      `,
    });
    editor.open('services.yaml');
    const found = await editor.diagnostics();
    const { stdout } = await runCli(editor.dir, ['check', '--format', 'json']);
    const expected = JSON.parse(stdout).diagnostics.map(({ code, line, column }) => [code, line, column]);
    expect(expected.length).toBeGreaterThan(4);
    expect(
      found.map(({ code, range: { start } }) => [code, start.line + 1, start.character + 1]).sort(),
    ).toEqual(expected.sort());
    for (const { message } of found) expect(message).toContain('Affects: test');
  });

  it('tell of a misspelt export in the words of check, and follow unsaved source', async () => {
    const editor = await startEditor({
      ...APP,
      'barrel.js': "export * from './app.js';",
      'old.cjs':
        'class Pool {}\nmodule.exports = { Pool };\nObject.assign(module.exports, { Hidden: Pool });',
      'bag.js': 'export default Object.fromEntries([["Inside", class {}]]);',
      'services.yaml': `
        services:
          a: { target: ./barrel.js#Usres }
          b: { target: ./app.js#Nothing }
          c: { target: ./app.js }
          d: { target: ./old.cjs#Hidden }
          e: { target: ./bag.js#Inside }
          f: { target: node:http#createServr }
      `,
    });
    editor.open('services.yaml');
    const { stdout } = await runCli(editor.dir, ['check', '--format', 'json']);
    const expected = JSON.parse(stdout).diagnostics.map(({ line, message }) => [line, message]);
    const found = await editor.diagnostics();
    expect(expected).toHaveLength(4);
    expect(found.map(({ range, message }) => [range.start.line + 1, message.split('\n')[0]])).toEqual(
      expected,
    );
    editor.type('app.js', 'class Users', 'class Usres');
    editor.type('services.yaml', '#Hidden', '#Pol');
    expect((await editor.diagnostics()).map(({ range }) => range.start.line + 1)).toEqual([3, 4, 5, 7]);
    editor.type('app.js', 'class Usres {', 'class {{');
    expect((await editor.diagnostics()).map(({ range }) => range.start.line + 1)).toEqual([5, 7]);
  });

  it('find nothing wrong with the examples', async () => {
    const editor = await startEditor({});
    const configs = globSync('examples/*/{,config/}services.yaml', { cwd: repository, absolute: true });
    expect(configs.length).toBeGreaterThan(3);
    for (const config of configs) editor.open(relative(editor.dir, config));
    expect(await editor.problems()).toEqual([]);
    for (const config of configs) expect(editor.said.all).toContain(pathToFileURL(config).href);
  });

  it('keep a half-typed file to itself', async () => {
    const editor = await startEditor(APP);
    editor.open('services.yaml');
    editor.type('db.yaml', "['${url}']", "['${ur");
    expect(await editor.problems()).toEqual([expect.stringMatching(/^db.yaml:\d .*syntax$/s)]);
  });

  it('tell of an import that is deleted, and of nothing that follows from it', async () => {
    const editor = await startEditor(APP);
    editor.open('services.yaml');
    expect(await editor.problems()).toEqual([]);
    rmSync(editor.path('db.yaml'));
    editor.tell('workspace/didChangeWatchedFiles', { changes: [{ uri: editor.uriOf('db.yaml'), type: 3 }] });
    expect(await editor.problems()).toEqual(['services.yaml:1 ./db.yaml file-not-found']);
  });

  it('check an imported file as part of its app, though only it is open', async () => {
    const editor = await startEditor({
      ...APP,
      'db.yaml': "services:\n  db: { value: 1 }\n  me: '@users'\n  it: '@nope'",
    });
    editor.open('db.yaml');
    expect(await editor.problems()).toEqual(["db.yaml:4 '@nope' unknown-service"]);
  });

  it('stand in the right place after CRLF and characters outside the basic plane', async () => {
    const editor = await startEditor({
      'services.yaml': "# 😀\r\nservices:\r\n  a: { value: ['😀𝒳', '@nope'] }\r\n",
      'other/services.json': '{\r\n"services": { "a": { "value": ["😀", "@gone"] } } }',
    });
    editor.open('services.yaml');
    editor.open('other/services.json');
    expect(await editor.problems()).toEqual([
      'other/services.json:2 "@gone" unknown-service',
      "services.yaml:3 '@nope' unknown-service",
    ]);
  });

  it('keep two apps of a monorepo apart, and serve a file outside the workspace', async () => {
    const editor = await startEditor(
      {
        'repo/a/services.yaml': "services: { one: { value: 1 }, use: '@two' }",
        'repo/b/config/services.yaml': "services: { two: { value: 2 }, use: '@two' }",
        'elsewhere/services.yaml': "services: { own: { value: '@one' } }",
      },
      { root: 'repo' },
    );
    for (const name of ['repo/a', 'repo/b/config', 'elsewhere']) editor.open(`${name}/services.yaml`);
    expect(await editor.problems()).toEqual([
      "elsewhere/services.yaml:1 '@one' unknown-service",
      "repo/a/services.yaml:1 '@two' unknown-service",
    ]);
  });

  it("leave other tools' files alone, and serve any file that names our schema", async () => {
    const files = {
      'php/config/services.yaml':
        'services:\n  _defaults: { autowire: true }\n  App\\: { resource: ../src/ }',
      'php/config/services_test.yaml': "services:\n  mailer: { class: App\\Mailer, arguments: ['@x'] }",
      'docker/services.yml': 'services:\n  web:\n    image: nginx\n    build: { target: app }',
      'compose.yaml': 'services:\n  web: { image: nginx }',
      'wiring.yaml':
        "# yaml-language-server: $schema=./node_modules/wirefile/schemas/wirefile.schema.json\nservices: { a: '@b' }",
    };
    const editor = await startEditor(files);
    for (const name of Object.keys(files)) editor.open(name);
    expect(await editor.problems()).toEqual(["wiring.yaml:2 '@b' unknown-service"]);
  });

  it('leave the schema to an extension that checks it, in the files that name it', async () => {
    const body = "services:\n  a: { value: '@b' }\n  c: { value: 1, scop: request }";
    const editor = await startEditor(
      {
        'named/services.yaml': `# yaml-language-server: $schema=../wirefile.schema.json\n${body}`,
        'plain/services.yaml': body,
      },
      { initializationOptions: { checkedElsewhere: ['yaml'] } },
    );
    editor.open('named/services.yaml');
    editor.open('plain/services.yaml');
    expect(await editor.problems()).toEqual([
      "named/services.yaml:3 '@b' unknown-service",
      "plain/services.yaml:2 '@b' unknown-service",
      'plain/services.yaml:3 scop schema',
    ]);
  });
});

describe('what only running code could tell', () => {
  it('is not reported for plain autoload, whose files are never run', async () => {
    const editor = await startEditor({
      'src/mailer.js':
        "import { writeFileSync } from 'node:fs';\nwriteFileSync('ran', '');\nexport class Mailer {}",
      'services.yaml': `
        autoload: [{ from: ./src }]
        services:
          mailer: { eager: true }
          use: { value: ['@mailer', '\${nope}'] }
          direct: { target: ./src/mailer.js#Mailer }
      `,
    });
    editor.open('services.yaml');
    expect(await editor.problems()).toEqual(["services.yaml:4 '${nope}' unknown-param"]);
    expect(existsSync(editor.path('ran'))).toBe(false);
  });

  it('is not reported for the options "targets", "modules" and "resolvers"', async () => {
    const editor = await startEditor({
      'main.js':
        "import { createContainer } from 'wirefile';\nawait createContainer(undefined, { modules: [] });",
      'services.yaml': "services:\n  a: { target: Mailer, args: ['@bound', '${vault:key}', '${env:UNSET}'] }",
    });
    editor.open('services.yaml');
    expect(await editor.problems()).toEqual([]);
    editor.type('main.js', 'modules: []', '');
    expect(await editor.problems()).toEqual(["services.yaml:2 '@bound' unknown-service"]);
  });
});

it('ends when the editor says so, and when it goes away', async () => {
  const [polite, gone] = await Promise.all([startEditor({}), startEditor({})]);
  const ends = [polite, gone].map(({ child }) => new Promise((resolve) => child.on('exit', resolve)));
  await polite.send('shutdown');
  polite.tell('exit');
  gone.child.stdin.end();
  expect(await Promise.all(ends)).toEqual([0, 1]);
});
