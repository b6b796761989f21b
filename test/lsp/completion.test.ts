// @slow: it starts many processes.
import { describe, expect, it } from 'vitest';
import { startEditor } from './editor.js';
import { SHOP } from './shop.js';

/** Types `marked` at the end of a file, and asks for completions at its `|`. */
async function start(files = SHOP, options = {}) {
  const editor = await startEditor(files, options);
  const complete = async (marked, name = 'services.yaml') => {
    editor.close(name);
    const saved = editor.textOf(name);
    const [before, after] = marked.split('|');
    editor.open(name, saved + before + after);
    const lines = (saved + before).split('\n');
    const position = { line: lines.length - 1, character: lines.at(-1).length };
    const items = await editor.send('textDocument/completion', {
      textDocument: { uri: editor.uriOf(name) },
      position,
    });
    const accept = (label) => {
      const { textEdit } = items.find((item) => item.label === label);
      editor.apply({ changes: { [editor.uriOf(name)]: [textEdit] } });
      const typed = editor.textOf(name).slice(saved.length);
      editor.write(name, Buffer.from(saved));
      return typed;
    };
    return { items, labels: items.map(({ label }) => label), accept };
  };
  return { ...editor, complete };
}

describe('completion', () => {
  it('offers the keys that are left, with their descriptions, and the values of a choice', async () => {
    const { complete } = await start();
    const keys = await complete('  fresh:\n    target: ./src/db.js#Db\n    sc|');
    expect(keys.labels).toEqual(expect.arrayContaining(['scope', 'args', 'autowire', 'when', 'onSuccess']));
    expect(keys.labels).not.toContain('target');
    expect(keys.items.find(({ label }) => label === 'scope').documentation).toMatch(/singleton/);
    expect(keys.accept('scope')).toMatch(/\n {4}scope: $/);
    expect((await complete('  fresh: { scope: | }')).labels).toEqual(['singleton', 'transient', 'request']);
    expect((await complete('  fresh: { value: { $l| } }')).labels).toContain('$lazy');
  });

  it('offers ids in a line that is not finished, and adds the quotes that a reference needs', async () => {
    const { complete } = await start();
    const { labels } = await complete("  fresh:\n    args: ['@d|");
    expect(labels).toEqual(expect.arrayContaining(['db', 'mail.sender', 'cache', 'container']));
    for (const unfit of ['fresh', 'base', 'cache[memory]', 'inner']) expect(labels).not.toContain(unfit);
    expect((await complete('  fresh: { args: [@d|] }')).accept('db')).toBe("  fresh: { args: ['@db'] }");
    expect((await complete('  fresh: { args: ["@a|li"] }')).accept('alias')).toBe(
      '  fresh: { args: ["@alias"] }',
    );
    expect((await complete('  fresh: { dependsOn: [|] }')).accept('db')).toBe('  fresh: { dependsOn: [db] }');
    expect((await complete('  fresh:\n    extends: |')).labels).toContain('base');
    expect((await complete("  more: '@|'", 'mail/mail.yaml')).labels).toEqual(
      expect.arrayContaining(['sender', 'db']),
    );
    expect((await complete('  al|', 'services.test.yaml')).accept('alias')).toBe('  alias: ');
    expect((await complete("  # '@|")).labels).toEqual([]);
  });

  it('offers params and tags', async () => {
    const { complete } = await start();
    expect((await complete('  fresh:\n    value: at ${d|')).accept('db.url')).toBe(
      '  fresh:\n    value: at ${db.url}',
    );
    expect((await complete('  fresh: { args: [${d|] }')).accept('db.url')).toBe(
      "  fresh: { args: ['${db.url}'] }",
    );
    expect((await complete("  fresh: { when: '${|}' }")).accept('isOn')).toBe("  fresh: { when: '${isOn}' }");
    expect((await complete('  fresh: { tags: [|] }')).labels).toEqual(['stores']);
    expect((await complete('  fresh: { value: { $tagged: s| } }')).labels).toEqual(['stores']);
  });

  it('offers paths and exports', async () => {
    const { complete } = await start({
      ...SHOP,
      'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
      'src/port.ts': 'export interface Port {}\nexport function createPort(): Port { return {}; }',
    });
    const target = (typed) => complete(`  fresh:\n    target: ${typed}`);
    expect((await target('|')).labels).toEqual(['./mail/', './src/']);
    expect((await target('./src/|')).labels).toEqual(['base.js', 'db.js', 'index.js', 'port.js']);
    expect((await target("'@/p|'")).accept('port.js')).toMatch(/target: '@\/port.js'$/);
    expect((await target('./src/d|b.js#Db')).accept('index.js')).toMatch(/target: .\/src\/index.js#Db$/);
    expect((await target('./src/index.js#|')).labels).toEqual(['Db', 'Wrapper']);
    expect((await target('./src/index.js#Db.|')).labels).toEqual(['open']);
    expect((await target('./src/port.js#|')).labels).toEqual(['createPort']);
    expect((await target('node:ht|')).accept('node:http')).toMatch(/target: node:http$/);
    expect((await complete('  fresh:\n    type: ./src/port.js#|')).labels).toEqual(['Port']);
    expect((await complete('imports: [./mail/|]', 'services.test.yaml')).labels).toContain('mail.yaml');
  });

  it("offers a class's methods, inherited ones too, and the names that bind takes", async () => {
    const { complete } = await start();
    const methods = ['connect', 'table', 'close'];
    expect((await complete('  fresh:\n    target: ./src/db.js#Db\n    start: |')).labels).toEqual(methods);
    expect((await complete('  child: { extends: db, stop: | }', 'services.test.yaml')).labels).toEqual(
      methods,
    );
    expect((await complete("  fresh: { target: '@alias#|' }")).labels).toEqual(methods);
    const bind = await complete('  fresh:\n    target: ./src/db.js#Db\n    bind:\n      url: x\n      |');
    expect(bind.labels).toEqual(['retries']);
  });

  it('writes JSON in a JSON file', async () => {
    const editor = await startEditor(SHOP);
    editor.type('more.json', '"@db", ', '@al, ');
    const items = await editor.ask('completion', 'more.json', '@al|,');
    editor.apply({
      changes: { [editor.uriOf('more.json')]: [items.find(({ label }) => label === 'alias').textEdit] },
    });
    expect(JSON.parse(editor.textOf('more.json')).services.fromJson.value[0]).toBe('@alias');
  });

  it('leaves keys to an extension that has the schema', async () => {
    const text = '# yaml-language-server: $schema=./wirefile.schema.json\nservices:\n  db: { value: 1 }\n';
    const { complete } = await start(
      { 'services.yaml': text },
      { initializationOptions: { checkedElsewhere: ['yaml'] } },
    );
    expect((await complete('  fresh:\n    sc|')).labels).toEqual([]);
    expect((await complete("  fresh: '@|'")).labels).toContain('db');
  });
});
