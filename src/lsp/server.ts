import {
  type Connection,
  createConnection,
  type ServerCapabilities,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
} from 'vscode-languageserver/node';
import { askForChanges, followChanges } from './changes.js';
import { followMoves } from './edits/move-files.js';
import { prepareRename, rename } from './edits/rename.js';
import { Publisher } from './findings/publisher.js';
import { findReferences } from './requests/references.js';
import { listSymbols, searchSymbols } from './requests/symbols.js';
import { spelledPath } from './workspace/documents.js';
import { type Cursor, Workspace } from './workspace/workspace.js';

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  documentSymbolProvider: true,
  workspaceSymbolProvider: true,
  workspace: {
    workspaceFolders: { supported: true, changeNotifications: true },
    fileOperations: { willRename: { filters: [{ scheme: 'file', pattern: { glob: '**/*' } }] } },
  },
};

/** Serves one editor on standard input and output, and ends the process when that editor leaves. */
export function serve(version: string | undefined): void {
  const connection = createConnection(process.stdin, process.stdout);
  const workspace = new Workspace();
  const publisher = new Publisher(workspace, connection);
  connection.onInitialize((params) => {
    const { workspaceFolders, initializationOptions } = params;
    // Older editors name only their root.
    const { rootUri } = params as { rootUri?: string | null };
    const uris = workspaceFolders?.map(({ uri }) => uri) ?? [rootUri ?? ''];
    workspace.documents.folders = uris.flatMap((uri) => spelledPath(uri) ?? []);
    const { checkedElsewhere } = Object(initializationOptions) as { checkedElsewhere?: unknown };
    workspace.checkedElsewhere = [checkedElsewhere].flat();
    connection.onInitialized(() => askForChanges(connection, params, workspace, publisher));
    return { capabilities: CAPABILITIES, serverInfo: { name: 'wirefile', version } };
  });
  followChanges(connection, workspace, publisher);
  answerRequests(connection, workspace);
  connection.onCodeAction(() => publisher.catchUp().then(() => []));
  connection.listen();
}

function answerRequests(connection: Connection, workspace: Workspace): void {
  const atCursor =
    <Params extends TextDocumentPositionParams, Result>(answer: (cursor: Cursor, params: Params) => Result) =>
    (params: Params): Result | null => {
      const cursor = workspace.cursorAt(params);
      return cursor ? answer(cursor, params) : null;
    };
  connection.onReferences(
    atCursor((cursor, { context }) => findReferences(workspace, cursor, context.includeDeclaration)),
  );
  connection.onPrepareRename(atCursor((cursor) => prepareRename(workspace, cursor)));
  connection.onRenameRequest(atCursor((cursor, { newName }) => rename(workspace, cursor, newName)));
  connection.onDocumentSymbol(({ textDocument }) => {
    const file = workspace.configAt(textDocument.uri);
    return file ? listSymbols(workspace, file) : null;
  });
  connection.onWorkspaceSymbol(({ query }) => searchSymbols(workspace, query));
  connection.workspace.onWillRenameFiles(({ files }) => followMoves(workspace, files));
}
