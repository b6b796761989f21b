// @slow: it starts many processes.
import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { CLASSES, startEditor } from './editor.js';
import { SHOP } from './shop.js';

const REFUSED = -32803;
const AT_CURSOR = ['completion', 'definition', 'hover', 'references', 'prepareRename', 'rename'];

/** Sends every request about one place. A rename may be refused, and nothing else may fail. */
async function askAll(editor, uri, position) {
  const range = { start: { line: 0, character: 0 }, end: { line: 9999, character: 0 } };
  const params = { textDocument: { uri }, position, range, newName: 'other', context: { diagnostics: [] } };
  const answers = [];
  for (const method of [...AT_CURSOR, 'codeAction', 'inlayHint', 'documentSymbol']) {
    const answer = editor.send(`textDocument/${method}`, params);
    answers.push(await answer.catch((error) => (error.code === REFUSED ? null : Promise.reject(error))));
  }
  return answers;
}

it('answers every request, however a file is half typed, and recovers', async () => {
  const editor = await startEditor(SHOP);
  const slip = fc.record({
    name: fc.constantFrom('services.yaml', 'services.yaml', 'mail/mail.yaml', 'more.json'),
    place: fc.noBias(fc.nat(9999)),
    removed: fc.constantFrom(0, 1, 3, 12, 9999),
    typed: fc.constantFrom(
      '',
      "'",
      '"',
      '[',
      '{',
      '}',
      ': ',
      '\n',
      '\r\n',
      '\t',
      '- ',
      '@',
      '${',
      '#',
      '*x',
      '&x ',
      '😀',
      '\0',
      '---\n',
    ),
  });
  const property = fc.asyncProperty(slip, async ({ name, place, removed, typed }) => {
    const text = editor.textOf(name);
    const before = text.slice(0, place % text.length) + typed;
    editor.type(name, text, before + text.slice((place % text.length) + removed));
    const lines = before.split('\n');
    try {
      await askAll(editor, editor.uriOf(name), { line: lines.length - 1, character: lines.at(-1).length });
    } finally {
      editor.close(name);
    }
  });
  await fc.assert(property, {
    seed: 15,
    numRuns: Number(process.env.PROPERTY_RUNS ?? 40),
    endOnFailure: true,
  });
  editor.open('services.yaml');
  expect(await editor.problems()).toEqual([]);
});

it('has nothing to say of what is no config, is not there, or lies past the end of a file', async () => {
  const editor = await startEditor(SHOP);
  const position = { line: 5000, character: 5000 };
  for (const uri of [
    'untitled:services.yaml',
    ...['gone/services.yaml', 'src/db.js', 'package.json'].map(editor.uriOf),
  ]) {
    expect((await askAll(editor, uri, position)).flat().filter(Boolean), uri).toEqual([]);
  }
  expect((await askAll(editor, editor.uriOf('services.yaml'), position)).at(-1)).not.toEqual([]);
});

it('does not spin on loops, or wait on a pipe', async () => {
  const editor = await startEditor({
    'services.yaml': `
      imports: [./other.yaml]
      services:
        a: { target: '@b#make', start: go }
        b: '@a'
        c: { extends: c }
    `,
    'other.yaml': 'imports: [./services.yaml]',
    'piped/services.yaml': 'imports: [./pipe.yaml]\nservices: {}',
  });
  execFileSync('mkfifo', [editor.path('piped/pipe.yaml')]);
  editor.open('services.yaml');
  editor.open('piped/services.yaml');
  for (const marked of ['start: g|o', "'@|a'", 'extends: |c']) {
    await askAll(editor, editor.uriOf('services.yaml'), editor.at('services.yaml', marked).position);
  }
  expect((await editor.diagnostics()).map(({ code }) => code)).toEqual([
    'cycle',
    'file-not-found',
    'cycle',
    'cycle',
  ]);
});

it("never shows a variable's value or a secret", async () => {
  const editor = await startEditor(
    {
      'app.js': CLASSES.replace('(url, options)', "(url, options = 'hunter2')"),
      '.env': 'PORT=hunter2',
      'key.txt': 'hunter2',
      'services.yaml': `
        params: { password: hunter2 }
        paramsSchema: { properties: { password: { type: integer } } }
        services:
          token: { value: hunter2 }
          db:
            target: ./app.js#Db
            args: ['\${env.int:PORT}', '\${file:./key.txt}', '\${password}', '@token']
            argsSchema: { items: { type: integer } }
      `,
    },
    { env: { PORT: 'hunter2' } },
  );
  editor.open('services.yaml');
  for (const marked of ['  d|b:', 'PO|RT', 'ke|y.txt', '${|password}', "'@|token'", '#D|b']) {
    await askAll(editor, editor.uriOf('services.yaml'), editor.at('services.yaml', marked).position);
  }
  expect(editor.said.all).toContain('new Db(url, options?)');
  expect(editor.said.all).toContain('params.password must be integer');
  expect(editor.said.all).not.toContain('hunter2');
});

it('answers from a file as it is on disk now, though no editor told of the change', async () => {
  const editor = await startEditor(SHOP);
  const definition = async () =>
    (await editor.ask('definition', 'more.json', '${mail.fr|om}')).map(editor.show);
  expect(await definition()).toEqual(['mail/mail.yaml:1 from']);
  editor.write('mail/mail.yaml', `#\n${editor.textOf('mail/mail.yaml')}`);
  expect(await definition()).toEqual(['mail/mail.yaml:2 from']);
});

it('reads past a banner of slashes in the source', async () => {
  const editor = await startEditor({
    'main.js': `import 'wirefile';\nfunction main() {\n${'/'.repeat(120)}\n}`,
    'services.yaml': "services: { a: { value: '@b' } }",
  });
  editor.open('services.yaml');
  expect(await editor.problems()).toEqual([expect.stringContaining('unknown-service')]);
});
