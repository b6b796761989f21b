import { spawn } from 'node:child_process';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { createProtocolConnection } from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { binary, runCli } from '../support/cli.js';
import { runNode } from '../support/process.js';
import { dedent, project } from '../support/project.js';

/** What a current editor asks for. */
const CAPABILITIES = {
  textDocument: {
    hover: { contentFormat: ['markdown', 'plaintext'] },
    codeAction: {
      codeActionLiteralSupport: { codeActionKind: { valueSet: ['quickfix'] } },
      isPreferredSupport: true,
    },
    completion: { completionItemKind: { valueSet: [] } },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true, symbolKind: { valueSet: [] } },
    rename: { prepareSupport: true },
  },
};

/** Writes a project, starts the real `wirefile lsp` in it, and plays the editor. */
export async function startEditor(files, { root = '.', packages = [], env = {}, ...initialize } = {}) {
  const app = project(files, ['wirefile', ...packages]);
  const child = spawn(process.execPath, [binary, 'lsp', '--stdio'], {
    cwd: app.path(root),
    env: { ...process.env, ...env },
  });
  const connection = createProtocolConnection(child.stdout, child.stdin);
  const uriOf = (name) => pathToFileURL(app.path(name)).href;
  const nameOf = (uri) => relative(app.dir, fileURLToPath(uri));
  const buffers = new Map();
  const shown = new Map();
  const said = { complaints: '', all: '' };
  child.stderr.on('data', (text) => (said.complaints += text));
  child.stdout.on('data', (text) => (said.all += text));
  connection.onNotification('window/logMessage', ({ message }) => void (said.complaints += message));
  connection.onNotification('textDocument/publishDiagnostics', ({ uri, diagnostics }) => {
    shown.set(nameOf(uri), diagnostics);
  });
  connection.onRequest('client/registerCapability', () => null);
  connection.listen();
  let told;
  onTestFinished(async () => {
    await told;
    connection.dispose();
    child.kill('SIGKILL');
    expect(said.complaints).toBe('');
  });
  connection.onRequest('workspace/applyEdit', ({ edit }) => (editor.apply(edit), { applied: true }));
  const { capabilities } = await connection.sendRequest<{ capabilities: object }>('initialize', {
    processId: process.pid,
    workspaceFolders: [{ uri: uriOf(root), name: 'project' }],
    capabilities: CAPABILITIES,
    ...initialize,
  });
  await connection.sendNotification('initialized', {});

  const textOf = (name) => buffers.get(name)?.getText() ?? readFileSync(app.path(name), 'utf8');
  const documentOf = (name) => TextDocument.create(uriOf(name), '', 0, textOf(name));
  const send = (method, params) => connection.sendRequest(method, params);
  const tell = (method, params) => void (told = connection.sendNotification(method, params));

  const editor = {
    ...app,
    capabilities,
    child,
    said,
    uriOf,
    textOf,
    send,
    tell,
    open(name, text = textOf(name)) {
      buffers.set(name, TextDocument.create(uriOf(name), '', 1, text));
      tell('textDocument/didOpen', { textDocument: { uri: uriOf(name), languageId: '', version: 1, text } });
    },
    close(name) {
      buffers.delete(name);
      tell('textDocument/didClose', { textDocument: { uri: uriOf(name) } });
    },
    /** Changes the first `before` in a buffer, as a range, and does not save it. */
    type(name, before, after) {
      if (!buffers.has(name)) editor.open(name);
      const buffer = buffers.get(name);
      const start = buffer.getText().indexOf(before);
      expect(start, `${name} holds ${before}`).not.toBe(-1);
      const range = { start: buffer.positionAt(start), end: buffer.positionAt(start + before.length) };
      const contentChanges = [{ range, text: after }];
      TextDocument.update(buffer, contentChanges, buffer.version + 1);
      tell('textDocument/didChange', {
        textDocument: { uri: buffer.uri, version: buffer.version },
        contentChanges,
      });
    },
    /** The place of the `|` in the first stretch of a file that reads like `marked`. */
    at(name, marked) {
      const start = textOf(name).indexOf(marked.replace('|', ''));
      expect(start, `${name} holds ${marked}`).not.toBe(-1);
      const position = documentOf(name).positionAt(start + marked.indexOf('|'));
      return { textDocument: { uri: uriOf(name) }, position };
    },
    ask: (method, name, marked, more = {}) =>
      send(`textDocument/${method}`, { ...editor.at(name, marked), ...more }),
    /** A location as `file:line text`. */
    show: ({ uri, range }) =>
      `${nameOf(uri)}:${range.start.line + 1} ${documentOf(nameOf(uri)).getText(range)}`,
    /** What the editor shows once the server has caught up: it publishes before it answers a request for fixes. */
    async diagnostics() {
      const range = { start: { line: 0, character: 0 }, end: { line: 0, character: 0 } };
      await send('textDocument/codeAction', {
        textDocument: { uri: 'untitled:1' },
        range,
        context: { diagnostics: [] },
      });
      return [...shown]
        .sort()
        .flatMap(([name, list]) => list.map((found) => ({ ...found, uri: uriOf(name) })));
    },
    /** Each as `file:line text code`. */
    problems: async () => (await editor.diagnostics()).map((found) => `${editor.show(found)} ${found.code}`),
    /** The fixes for the first problem. */
    async fixes() {
      const [first] = await editor.diagnostics();
      expect(first, 'a problem').toBeDefined();
      const { uri, ...diagnostic } = first;
      return send('textDocument/codeAction', {
        textDocument: { uri },
        range: first.range,
        context: { diagnostics: [diagnostic] },
      });
    },
    /** Applies a workspace edit, and saves the files. */
    apply({ changes }) {
      for (const [uri, edits] of Object.entries(changes)) {
        const name = nameOf(uri);
        const text = TextDocument.applyEdits(documentOf(name), edits);
        if (buffers.has(name)) editor.type(name, textOf(name), text);
        writeFileSync(app.path(name), text);
        tell('workspace/didChangeWatchedFiles', { changes: [{ uri, type: 2 }] });
      }
    },
    /** Moves files as an editor does: it asks first, and applies the answer. */
    async move(moves) {
      const pairs = Object.entries(moves);
      const files = pairs.map(([from, to]) => ({ oldUri: uriOf(from), newUri: uriOf(to) }));
      editor.apply((await send('workspace/willRenameFiles', { files })) ?? { changes: {} });
      for (const [from, to] of pairs) {
        mkdirSync(dirname(app.path(to)), { recursive: true });
        renameSync(app.path(from), app.path(to));
      }
    },
    async expectCheckToPass(config = 'services.yaml') {
      expect(await runCli(app.dir, ['check', config])).toMatchObject({ status: 0 });
    },
    /** What every service of the saved config is in each environment, in file order and without its id. */
    async objects(config = 'services.yaml', environments = [undefined]) {
      const script = dedent(`
        import { inspect } from 'node:util';
        import { createContainer } from 'wirefile';
        for (const env of ${JSON.stringify(environments)}) {
          const container = await createContainer(${JSON.stringify(config)}, { env: env ?? undefined });
          for (const id of container.ids) console.log(inspect(await container.getAsync(id), { depth: 9 }));
        }`);
      const hasTypeScript = packages.includes('tsx') ? ['--import', 'tsx'] : [];
      const result = await runNode([...hasTypeScript, '--input-type=module', '-e', script], { cwd: app.dir });
      expect(result).toMatchObject({ status: 0, stderr: '' });
      return result.stdout;
    },
  };
  return editor;
}

/** Classes for configs to name. Each keeps its arguments, so that its instances show how they were wired. */
export const CLASSES = `
  export class Db {
    constructor(url, options) { this.args = [url, options]; }
    connect() {}
    close() {}
  }
  export class Users {
    constructor(db, ...rest) { this.args = [db, ...rest]; }
  }
`;
