// @slow: it starts many processes.
import { describe, expect, it } from 'vitest';
import { startEditor } from './editor.js';

const billing = (exports) => `module: billing # the name
${exports}imports: [./platform.yaml]
services:
  repo: { target: global#Array, args: ['@db'] }
  invoices: { target: global#Array, args: ['@repo', '@platform.db'] }
`;
const FILES = {
  'services.yaml': `imports: [./billing.yaml, ./plugin.yaml]
services:
  api: { target: global#Array, args: ['@billing.invoices'] }
`,
  'billing.yaml': billing('exports: [invoices]\n'),
  'platform.yaml':
    'module: platform\nexports: [db]\nservices:\n  pool: { value: 1 }\n  db: { target: global#Array }\n',
  'plugin.yaml': 'module: plugin\nimports: [./platform.yaml]\nservices:\n  platform.db: { args: [1, 2] }\n',
};

describe('the language server, with modules', () => {
  it('completes only what is visible', async () => {
    const editor = await startEditor(FILES);
    const labels = async (name, marked) =>
      (await editor.ask('completion', name, marked)).map(({ label }) => label);
    expect(await editor.problems()).toEqual([]);
    expect(await labels('services.yaml', "'@|billing")).toEqual([
      'platform.db',
      'billing.invoices',
      'container',
    ]);
    expect(await labels('billing.yaml', "'@|repo")).toEqual(['platform.db', 'repo', 'api', 'container']);
    editor.type('billing.yaml', '[invoices]', '[invoices, r]');
    expect(await labels('billing.yaml', 'invoices, r|')).toEqual(['repo']);
  });

  it('says which module a service belongs to, and follows a short name to it', async () => {
    const editor = await startEditor(FILES);
    expect((await editor.ask('hover', 'billing.yaml', "'@re|po")).contents.value).toMatch(
      /private to .?billing/,
    );
    expect((await editor.ask('hover', 'billing.yaml', "'@d|b")).contents.value).toMatch(
      /exported by .?platform/,
    );
  });

  it('renames an export in "exports", in short and full references, and in patches', async () => {
    const editor = await startEditor(FILES);
    editor.apply(await editor.ask('rename', 'billing.yaml', "'@d|b", { newName: 'sql' }));
    for (const [name, text] of Object.entries(FILES))
      expect(editor.textOf(name)).toBe(text.replaceAll('db', 'sql'));
    expect(await editor.problems()).toEqual([]);
  });

  it('offers to export a private service, in the style of the list', async () => {
    const editor = await startEditor({
      ...FILES,
      'services.yaml': FILES['services.yaml'].replace('invoices', 'repo'),
    });
    for (const [before, after] of [
      ['exports: [invoices]\n', 'exports: [invoices, repo]\n'],
      ['exports:\n  - invoices # why\n', 'exports:\n  - invoices # why\n  - repo\n'],
      ['exports: []\n', 'exports: [repo]\n'],
      ['exports:\n', 'exports: [repo]\n'],
      ['', 'exports: [repo]\n'],
    ]) {
      editor.type('billing.yaml', editor.textOf('billing.yaml'), billing(before));
      expect(await editor.problems()).toEqual(["services.yaml:3 '@billing.repo' private-service"]);
      const [fix] = await editor.fixes();
      expect(fix.title).toBe('Export "repo" from its module');
      editor.apply(fix.edit);
      expect(editor.textOf('billing.yaml')).toBe(billing(after));
      expect(await editor.problems()).toEqual([]);
    }
  });
});
