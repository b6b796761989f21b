// @slow: it starts many processes.
import { describe, expect, it } from 'vitest';
import { CLASSES, startEditor } from './editor.js';

const app = {
  'services.yaml':
    "services:\n  db: { target: ./app.js#Db, description: The *main* pool }\n  users: { target: ./app.js#Users, args: ['@dbb'], scope: request }\n",
  'app.js': CLASSES,
};

describe('an editor that declares no capabilities', () => {
  it('gets only the plain forms', async () => {
    const editor = await startEditor(app, { capabilities: {} });
    editor.open('services.yaml');
    expect(editor.capabilities).toMatchObject({ renameProvider: true, codeActionProvider: false });
    const { contents } = await editor.ask('hover', 'services.yaml', 'd|b: {');
    expect(contents).toEqual({
      kind: 'plaintext',
      value: 'db · singleton · ./app.js#Db\n\nnew Db(url, options)\n\nThe *main* pool',
    });
    const [symbol] = await editor.ask('documentSymbol', 'services.yaml', '|services');
    expect(Object.keys(symbol)).toEqual(['name', 'kind', 'location']);
    const kinds = [
      symbol,
      ...(await editor.send('workspace/symbol', { query: '' })),
      ...(await editor.ask('completion', 'services.yaml', 'scope: |request')),
    ].map(({ kind }) => kind);
    expect(kinds.length).toBeGreaterThan(3);
    expect(Math.max(...kinds)).toBeLessThanOrEqual(18);
    expect(await editor.fixes()).toEqual([]);
  });

  it('gets fixes as commands, if it can apply an edit', async () => {
    const editor = await startEditor(app, { capabilities: { workspace: { applyEdit: true } } });
    editor.open('services.yaml');
    const [fix] = await editor.fixes();
    expect(Object.keys(fix)).toEqual(['title', 'command', 'arguments']);
    await editor.send('workspace/executeCommand', fix);
    expect(await editor.problems()).toEqual([]);
  });
});

it('renames on the first line of a document that starts with a byte order mark', async () => {
  const text = (id) =>
    `\uFEFFservices: { ${id}: { value: 1 }, main: '@${id}',\n  other: '@${id}', lost: '@nothing' }`;
  const editor = await startEditor({ 'services.yaml': text('db') });
  editor.open('services.yaml');
  editor.apply(await editor.ask('rename', 'services.yaml', '{ db|:', { newName: 'pool' }));
  expect(editor.textOf('services.yaml')).toBe(text('pool'));
  editor.type('services.yaml', "main: '@pool'", "main: '@pol'");
  expect((await editor.problems())[0]).toBe("services.yaml:1 '@pol' unknown-service");
});

it('stops reporting unknown services only where code passes "modules" or "parent" to wirefile', async () => {
  const editor = await startEditor({ ...app, 'main.ts': '', 'setup.ts': '' });
  editor.open('services.yaml');
  const reports = async (main, setup = '') => {
    editor.open('main.ts', `import { createContainer, loadPlan as plan } from 'wirefile';\n${main}`);
    editor.open('setup.ts', setup);
    return (await editor.problems()).length > 0;
  };
  expect(await reports('const { name, parent } = row; await createContainer();')).toBe(true);
  expect(await reports('save({ name, parent }); createContainer(file, { values: { parent } });')).toBe(true);
  expect(await reports('// new ContainerModule(), { modules: [] }\ncreateContainer();')).toBe(true);
  expect(await reports('plan(file, { parent });')).toBe(false);
  expect(await reports('plan(file, { parent, ')).toBe(false);
  expect(await reports('createContainer(file, { ...base() });', 'export const row = { modules };')).toBe(
    true,
  );
  const base = 'export function base() { return { modules } satisfies Options; }';
  expect(await reports('createContainer(file, { ...base() });', base)).toBe(false);
});
