import {
  CodeActionKind,
  type Connection,
  createConnection,
  type ServerCapabilities,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
  type WorkspaceEdit,
} from 'vscode-languageserver/node';
import { type AnswerForms, formsFor } from './answer-forms.js';
import { askForChanges, followChanges } from './changes.js';
import { complete } from './completion/complete.js';
import { APPLY_FIX, offerFixes } from './edits/fixes.js';
import { followMoves } from './edits/move-files.js';
import { prepareRename, rename } from './edits/rename.js';
import { Publisher } from './findings/publisher.js';
import { findDefinition } from './requests/definition.js';
import { hover } from './requests/hover.js';
import { listInlayHints } from './requests/inlay-hints.js';
import { findReferences } from './requests/references.js';
import { listSymbols, searchSymbols } from './requests/symbols.js';
import { spelledPath } from './workspace/documents.js';
import { type Cursor, Workspace } from './workspace/workspace.js';

const capabilitiesFor = (forms: AnswerForms): ServerCapabilities => ({
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  completionProvider: { triggerCharacters: ['@', '{', '#', '/', '.', '$'] },
  definitionProvider: true,
  hoverProvider: true,
  referencesProvider: true,
  renameProvider: forms.prepareRename ? { prepareProvider: true } : true,
  codeActionProvider:
    forms.fixes === 'actions' ? { codeActionKinds: [CodeActionKind.QuickFix] } : forms.fixes === 'commands',
  ...(forms.fixes === 'commands' && { executeCommandProvider: { commands: [APPLY_FIX] } }),
  inlayHintProvider: true,
  documentSymbolProvider: true,
  workspaceSymbolProvider: true,
  workspace: {
    workspaceFolders: { supported: true, changeNotifications: true },
    fileOperations: { willRename: { filters: [{ scheme: 'file', pattern: { glob: '**/*' } }] } },
  },
});

/** Serves one editor on standard input and output, and ends the process when that editor leaves. */
export function serve(version: string | undefined): void {
  const connection = createConnection(process.stdin, process.stdout);
  const workspace = new Workspace();
  const publisher = new Publisher(workspace, connection);
  connection.onInitialize((params) => {
    // Older editors name only their root.
    const { rootUri } = params as { rootUri?: string | null };
    const uris = params.workspaceFolders?.map(({ uri }) => uri) ?? [rootUri ?? ''];
    workspace.documents.folders = uris.flatMap((uri) => spelledPath(uri) ?? []);
    const { checkedElsewhere } = Object(params.initializationOptions) as { checkedElsewhere?: unknown };
    workspace.checkedElsewhere = [checkedElsewhere].flat();
    workspace.forms = formsFor(params.capabilities);
    connection.onInitialized(() => askForChanges(connection, params, workspace, publisher));
    return { capabilities: capabilitiesFor(workspace.forms), serverInfo: { name: 'wirefile', version } };
  });
  followChanges(connection, workspace, publisher);
  answerRequests(connection, workspace, publisher);
  connection.listen();
}

function answerRequests(connection: Connection, workspace: Workspace, publisher: Publisher): void {
  const atCursor =
    <Params extends TextDocumentPositionParams, Result>(answer: (cursor: Cursor, params: Params) => Result) =>
    (params: Params): Result | null => {
      const cursor = workspace.cursorAt(params);
      return cursor ? answer(cursor, params) : null;
    };
  connection.onCompletion(atCursor((cursor) => complete(workspace, cursor)));
  connection.onDefinition(atCursor((cursor) => findDefinition(workspace, cursor)));
  connection.onHover(atCursor((cursor) => hover(workspace, cursor)));
  connection.onReferences(
    atCursor((cursor, { context }) => findReferences(workspace, cursor, context.includeDeclaration)),
  );
  connection.onPrepareRename(atCursor((cursor) => prepareRename(workspace, cursor)));
  connection.onRenameRequest(atCursor((cursor, { newName }) => rename(workspace, cursor, newName)));
  connection.onCodeAction(async ({ textDocument, range }) => {
    await publisher.catchUp();
    const file = workspace.configAt(textDocument.uri);
    return file ? offerFixes(workspace, file, await publisher.problemsIn(file, range)) : null;
  });
  connection.onExecuteCommand(async ({ command, arguments: [edit] = [] }) => {
    if (command === APPLY_FIX && edit) await connection.workspace.applyEdit({ edit: edit as WorkspaceEdit });
  });
  connection.languages.inlayHint.on(({ textDocument, range }) => {
    const file = workspace.configAt(textDocument.uri);
    return file ? listInlayHints(workspace, file, range) : null;
  });
  connection.onDocumentSymbol(({ textDocument }) => {
    const file = workspace.configAt(textDocument.uri);
    return file ? listSymbols(workspace, file) : null;
  });
  connection.onWorkspaceSymbol(({ query }) => searchSymbols(workspace, query));
  connection.workspace.onWillRenameFiles(({ files }) => followMoves(workspace, files));
}
