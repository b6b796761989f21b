// Starts the project's own `wirefile lsp`, so that the editor and `wirefile check` always agree.
const { dirname } = require('node:path');
const vscode = require('vscode');
const { LanguageClient, TransportKind } = require('vscode-languageclient/node');
const { findServer } = require('./find-server.js');

const LANGUAGES = ['yaml', 'json', 'jsonc'];

/** By workspace folder. One server serves all the apps in it. */
const clients = new Map();

/** In a monorepo, wirefile may be installed only beside an app, so each config that is opened is a place to look. */
function startFor(uri) {
  const folder = vscode.workspace.getWorkspaceFolder(uri);
  if (!folder || uri.scheme !== 'file' || clients.has(folder.uri.fsPath)) return;
  const server = findServer(folder.uri.fsPath) ?? findServer(dirname(uri.fsPath));
  if (server === undefined) return;
  // A file outside the workspace may be imported by a config in it. With several folders, each keeps to its own.
  const isAlone = vscode.workspace.workspaceFolders.length === 1;
  const pattern = isAlone ? undefined : { baseUri: folder.uri.toString(), pattern: '**' };
  const client = new LanguageClient(
    'wirefile',
    { module: server, args: ['lsp'], transport: TransportKind.stdio, options: { cwd: folder.uri.fsPath } },
    {
      documentSelector: LANGUAGES.map((language) => ({ scheme: 'file', language, pattern })),
      workspaceFolder: folder,
      initializationOptions: () => ({ checkedElsewhere: checkedElsewhere() }),
    },
  );
  clients.set(folder.uri.fsPath, client);
  // The client shows its own message if the server does not start.
  client.start().catch(() => undefined);
}

/** The kinds of file that another extension checks against the schema that they name. */
function checkedElsewhere() {
  const isOn = (extension, setting) =>
    vscode.extensions.getExtension(extension) !== undefined &&
    vscode.workspace.getConfiguration().get(setting) !== false;
  return [
    ...(isOn('redhat.vscode-yaml', 'yaml.validate') ? ['yaml'] : []),
    ...(isOn('vscode.json-language-features', 'json.validate.enable') ? ['json'] : []),
  ];
}

function startForDocument({ uri, languageId }) {
  if (LANGUAGES.includes(languageId)) startFor(uri);
}

function startAll() {
  for (const { uri } of vscode.workspace.workspaceFolders ?? []) startFor(uri);
  vscode.workspace.textDocuments.forEach(startForDocument);
}

async function deactivate() {
  const running = [...clients.values()];
  clients.clear();
  await Promise.allSettled(running.map((client) => client.dispose()));
}

async function restart() {
  await deactivate();
  startAll();
}

// The manifest keeps VS Code from calling this in a workspace that is not trusted.
function activate({ subscriptions }) {
  subscriptions.push(
    vscode.commands.registerCommand('wirefile.restart', restart),
    vscode.workspace.onDidOpenTextDocument(startForDocument),
    vscode.workspace.onDidChangeWorkspaceFolders(restart),
    vscode.extensions.onDidChange(restart),
  );
  startAll();
}

module.exports = { activate, deactivate };
