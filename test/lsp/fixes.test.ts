// @slow: it starts many processes.
import { describe, expect, it } from 'vitest';
import { CLASSES, startEditor } from './editor.js';
import { ENVIRONMENTS, SHOP } from './shop.js';

describe('"Did you mean"', () => {
  it('puts each kind of misspelling right, and changes nothing else', async () => {
    const editor = await startEditor(SHOP);
    const [text, objects] = [
      editor.textOf('services.yaml'),
      await editor.objects('services.yaml', ENVIRONMENTS),
    ];
    const slips = [
      ['["@db"]', '["@dbb"]'],
      ["'@db#table'", "'@bd#table'"],
      ['dependsOn: [db]', 'dependsOn: [Db]'],
      ['extends: base', 'extends: bsae'],
      ['$lazy: db', '$lazy: dbb'],
      ['$lazy: db', '$lazi: db'],
      [':-${db.url}}', ':-${db.uri}}'],
      ["'${isOn}'", "'${ison}'"],

      ['${env:UNSET', '${evn:UNSET'],
      ['$tagged: stores', '$tagged: store'],
      ['dispose: close', 'dispse: close'],
      ['./src/index.js#Db', './src/indx.js#Db'],
      ['./src/index.js#Db', './scr/index.js#Db'],
      ['./src/index.js#Db', 'src/index.js#Db'],
      ['./src/index.js#Db', './src/index.js#DB'],
      ['#Db.open', '#Db.opne'],
      ['./more.json', './mroe.json'],
    ];
    for (const [right, wrong] of slips) {
      editor.type('services.yaml', right, wrong);
      const [fix] = await editor.fixes();
      expect(fix, wrong).toMatchObject({ kind: 'quickfix', isPreferred: true });
      editor.apply(fix.edit);
      expect(editor.textOf('services.yaml'), wrong).toBe(text);
    }
    await editor.expectCheckToPass();
    expect(await editor.objects('services.yaml', ENVIRONMENTS)).toBe(objects);
  });

  it('mends a value of a choice, a cast, a built-in, a global and a patch', async () => {
    const right = `services:
  a: { target: node:events#EventEmitter, scope: transient, args: ['\${env.int:N:-1}'] }
  b: { target: global#Map }
`;
    const wrong = right
      .replace('Emitter', 'Emiter')
      .replace('transient', 'transent')
      .replace('.int', '.itn')
      .replace('Map', 'Mapp');
    const editor = await startEditor({
      'services.yaml': wrong,
      'services.test.yaml': 'services: { A: { description: x } }',
    });
    editor.open('services.yaml');
    for (let left = 5; left > 0; left--) editor.apply((await editor.fixes())[0].edit);
    expect(editor.textOf('services.yaml')).toBe(right);
    await editor.expectCheckToPass();
  });
});

describe('declaring a missing service', () => {
  it.each([
    [
      'services.yaml',
      "services:\r\n    users: # 😀\r\n        target: ./app.js#Users\r\n        args: ['@db'] # last\r\n\r\n# the end\r\nparams: {}\r\n",
      '# last\r\n    db:\r\n        target: ./app.js#Db\r\n\r\n# the end',
    ],
    [
      'services.yaml',
      "services: { users: { target: ./app.js#Users, args: ['@db'] } }",
      '] }, db: { target: ./app.js#Db } }',
    ],
    [
      'services.jsonc',
      '{\n  "services": {\n    "users": { "target": "./app.js#Users", "args": ["@db"] } // last\n  }\n}',
      '}, // last\n    "db": { "target": "./app.js#Db" }\n  }',
    ],
  ])('names the class that is called like it, in the style of %s', async (name, text, expected) => {
    const editor = await startEditor({ 'app.js': CLASSES, [name]: text });
    editor.open(name);
    const fixes = await editor.fixes();
    expect(fixes.map(({ title }) => title)).toEqual([
      'Declare "db" as ./app.js#Db',
      'Declare "db" as provided by code',
    ]);
    editor.apply(fixes[0].edit);
    expect(editor.textOf(name)).toContain(expected);
    await editor.expectCheckToPass(name);
    expect(await editor.objects(name)).toMatch(/^Users \{\s+args: \[ Db \{/);
  });

  it('leaves one with no class to code, and makes what is extended abstract', async () => {
    const editor = await startEditor({
      'app.js': CLASSES,
      'services.yaml': "services:\n  users: { extends: model, target: ./app.js#Users, args: ['@clock'] }\n",
    });
    editor.open('services.yaml');
    for (let left = 2; left > 0; left--) editor.apply((await editor.fixes())[0].edit);
    expect(editor.textOf('services.yaml')).toMatch(
      /\}\n {2}model:\n {4}abstract: true\n {2}clock:\n {4}provided: true\n$/,
    );
    await editor.expectCheckToPass();
  });
});

it('mends the export, and not a file name of one letter', async () => {
  const editor = await startEditor({
    'a.js': 'export class X {}',
    'services.yaml': 'services: { x: { target: ./a.js#Xx } }',
  });
  editor.open('services.yaml');
  editor.apply((await editor.fixes())[0].edit);
  expect(editor.textOf('services.yaml')).toContain('./a.js#X ');
});

it('offers no fix for a mistake that an unannounced change on disk has mended', async () => {
  const editor = await startEditor({
    'mail.yaml': 'services: { mailer: { value: 1 } }',
    'services.yaml': "{ imports: [./mail.yaml], services: { user: { value: '@mailr' } } }",
  });
  editor.open('services.yaml');
  expect(await editor.fixes()).not.toEqual([]);
  editor.write('mail.yaml', 'services: { mailr: { value: 1 } }');
  expect(await editor.fixes()).toEqual([]);
  expect(await editor.problems()).toEqual([]);
});

it.each([
  ['hosts://${hosts}/hosts', 'hosts://${host}/hosts'],
  ['${env:hosts:-a} ${hosts}', '${env:hosts:-a} ${host}'],
  ['@mailr#mailr', '@mailer#mailr'],
])('in %s mends the name, and not the same word beside it', async (wrong, right) => {
  const config = (text) =>
    `{ params: { host: a }, services: { mailer: { value: 1 }, it: { value: '${text}' } } }`;
  const editor = await startEditor({ 'services.yaml': config(wrong) });
  editor.open('services.yaml');
  editor.apply((await editor.fixes())[0].edit);
  expect(editor.textOf('services.yaml').trim()).toBe(config(right));
});
