// @slow: it starts many processes.
import { describe, expect, it } from 'vitest';
import { startEditor } from './editor.js';
import { SHOP } from './shop.js';

const WHOLE_FILE = { start: { line: 0, character: 0 }, end: { line: 999, character: 0 } };

async function start(files = SHOP, options = {}) {
  const editor = await startEditor(files, options);
  const list = async (method, name, marked, more) =>
    (await editor.ask(method, name, marked, more)).map(editor.show);
  return {
    ...editor,
    definition: async (marked, name = 'services.yaml') =>
      (await list('definition', name, marked)).map((line) => line.trim()),
    references: (marked, includeDeclaration = false) =>
      list('references', 'services.yaml', marked, { context: { includeDeclaration } }),
    hover: async (marked, name = 'services.yaml') =>
      (await editor.ask('hover', name, marked))?.contents.value,
  };
}

describe('definition', () => {
  it('of an id, in any position, is every layer that sets it', async () => {
    const editor = await start();
    const positions = [
      `["@d|b"]`,
      'dependsOn: [|db]',
      "alias:   |'@db'",
      "'@d|b#table'",
      "'@?d|b'",
      '$lazy: db|',
      'services.d|b.args',
      "shared: '@d|b'",
      "fallback: '@d|b'",
      "&shared ['@d|b']",
      '  d|b:\n',
    ];
    for (const marked of positions) {
      expect(await editor.definition(marked), marked).toEqual([
        'services.yaml:13 db',
        'services.test.yaml:3 db',
      ]);
    }
    expect(await editor.definition('extends: b|ase')).toEqual(['services.yaml:20 base']);
    expect(await editor.definition("'@@d|b'")).toEqual([]);
    expect(await editor.definition("$literal: '@d|b'")).toEqual([]);
  });

  it('follows namespaces, and the environment files of imports', async () => {
    const editor = await start();
    const sender = ['mail/mail.yaml:3 sender', 'mail/mail.staging.yaml:2 sender'];
    expect(await editor.definition('@mail.sen|der', 'more.json')).toEqual(sender);
    expect(await editor.definition('@sen|der', 'mail/mail.yaml')).toEqual(sender);
    expect(await editor.definition('extends: ba|se', 'mail/mail.yaml')).toEqual(['services.yaml:20 base']);
    expect(await editor.definition('@d|b', 'mail/mail.staging.yaml')).toContain('services.yaml:13 db');
  });

  it('of a param is every layer that sets it', async () => {
    const editor = await start();
    expect(await editor.definition(':-${db.u|rl}')).toEqual([
      'services.yaml:5 url',
      'services.test.yaml:1 url',
    ]);
    expect(await editor.definition('${is|On}')).toEqual(['services.yaml:6 isOn']);
    expect(await editor.definition('${sto|re}')).toEqual(['services.yaml:7 store']);
    expect(await editor.definition('${mail.fr|om}', 'more.json')).toEqual(['mail/mail.yaml:1 from']);
  });

  it('of a target, a method or an import is the declaration itself, in unsaved text too', async () => {
    const editor = await start();
    expect(await editor.definition('./src/in|dex.js#Db')).toEqual(['src/db.js:2']);
    expect(await editor.definition('#Db.op|en')).toEqual(['src/db.js:4']);
    expect(await editor.definition('method: con|nect')).toEqual(['src/db.js:5']);
    expect(await editor.definition('@db#ta|ble')).toEqual(['src/db.js:6']);
    expect(await editor.definition('dispose: cl|ose')).toEqual(['src/base.js:2']);
    expect(await editor.definition('./mail/ma|il.yaml')).toEqual(['mail/mail.yaml:1']);
    editor.type('src/db.js', 'export class Db', '\n\n/* 😀 */ export class Db');
    const [{ range }] = await editor.ask('definition', 'services.yaml', 'index.js#D|b');
    expect(range.start).toEqual(editor.at('src/db.js', 'class |Db').position);
  });

  it('works while another line is half typed', async () => {
    const editor = await start();
    editor.type('services.yaml', 'args: [users] }', "args: ['us");
    expect(await editor.definition('extends: b|ase')).toEqual(['services.yaml:20 base']);
    expect(await editor.definition('dispose: cl|ose')).toEqual(['src/base.js:2']);
  });
});

describe('references', () => {
  it('are in every file and environment, and no text that only looks like one', async () => {
    const editor = await start();
    const lines = [8, 20, 21, 22, 23, 27, 28, 29, 33, 35, 40, 41, 42].map(
      (line) => `services.yaml:${line} db`,
    );
    const others = ['mail/mail.yaml:3 db', 'mail/mail.staging.yaml:2 db', 'more.json:3 db'];
    expect((await editor.references('  d|b:\n')).sort()).toEqual([...lines, ...others].sort());
    expect((await editor.references('${db.u|rl}', true)).sort()).toEqual([
      'services.test.yaml:1 url',
      'services.test.yaml:3 url',
      'services.yaml:16 url',
      'services.yaml:34 url',
      'services.yaml:5 url',
    ]);
    expect(await editor.references('[sto|res]')).toEqual(['services.yaml:30 stores']);
  });
});

describe('hover', () => {
  it("shows a service's target, scope, signature and what needs it", async () => {
    const editor = await start();
    expect((await editor.hover("alias:   '@d|b'")).split('\n\n')).toEqual([
      '`db` · singleton · `./src/index.js#Db`',
      '```typescript\nnew Db(url, retries?)\n```',
      'Holds \\*all\\* the data',
      expect.stringMatching(
        /^Needed by `mail.sender`, .*`child`, `alias`, `table`, `anchored`, `mixed`, `cache`, `guarded`$/,
      ),
    ]);
    expect(await editor.hover('  ali|as:')).toBe('`alias` · alias of `db`');
    expect(await editor.hover('  cac|he:')).toContain('Cases: `memory`, `shared`');
    expect(await editor.hover('method: con|nect')).toContain('connect(timeout)');
  });

  it('shows each environment that differs', async () => {
    const editor = await start();
    editor.type('services.test.yaml', 'db: { args', 'db: { target: ./src/db.js#Wrapper, args');
    expect(await editor.hover('  d|b:\n')).toMatch(
      /new Db\(.*---\n\nIn `test`:.*new Wrapper\(inner, \.\.\.rest\)/s,
    );
  });

  it('describes a key of the format, and no key of data', async () => {
    const editor = await start();
    expect(await editor.hover('disp|ose:')).toMatch(/dispose/i);
    expect(await editor.hover('$la|zy')).toMatch(/function/);
    expect(await editor.hover('x-sha|red')).toBeUndefined();
  });
});

it('names the parameter that each argument fills', async () => {
  const editor = await start();
  const hints = await editor.send('textDocument/inlayHint', {
    textDocument: { uri: editor.uriOf('services.yaml') },
    range: WHOLE_FILE,
  });
  expect(hints.map(({ position, label }) => `${position.line + 1} ${label}`)).toEqual([
    '16 url:',
    '17 timeout:',
    '20 inner:',
    '23 name:',
    '35 inner:',
    '40 inner:',
    '42 url:',
  ]);
  expect(hints[0].position).toEqual(editor.at('services.yaml', "args: [|'${db.url}']").position);
});

it("lists a file's services, and searches those of the workspace", async () => {
  const editor = await start();
  const symbols = await editor.send('textDocument/documentSymbol', {
    textDocument: { uri: editor.uriOf('mail/mail.yaml') },
  });
  expect(symbols).toMatchObject([
    { name: 'sender', detail: '../src/db.js#Wrapper' },
    { name: 'queue' },
    { name: 'base' },
  ]);
  const found = await editor.send('workspace/symbol', { query: 'mlque' });
  expect(found.map(({ name, location }) => `${name} ${editor.show(location)}`)).toEqual([
    'mail.queue mail/mail.yaml:4 queue',
  ]);
});
