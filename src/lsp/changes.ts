import {
  type Connection,
  DidChangeTextDocumentNotification,
  DidChangeWatchedFilesNotification,
  DidCloseTextDocumentNotification,
  DidOpenTextDocumentNotification,
  FileChangeType,
  type InitializeParams,
  TextDocumentSyncKind,
  WatchKind,
} from 'vscode-languageserver';
import { describeThrown } from '../errors/wirefile-error.js';
import type { Publisher } from './findings/publisher.js';
import { spelledPath } from './workspace/documents.js';
import { CONFIG_FILES, mayBeConfig, SOURCE_FILES } from './workspace/recognize.js';
import type { Workspace } from './workspace/workspace.js';

/** Checks again whenever the editor tells of a change. */
export function followChanges(connection: Connection, workspace: Workspace, publisher: Publisher): void {
  workspace.documents.listen(connection, (path, isEdit) => {
    if (!isEdit || !mayBeConfig(path)) workspace.forgetCodeOptions();
    publisher.changed(path);
  });
  connection.onDidSaveTextDocument(() => {
    workspace.forgetCodeOptions();
    publisher.changed();
  });
  connection.onDidChangeWatchedFiles(({ changes }) => {
    if (changes.some(({ uri, type }) => type === FileChangeType.Created && mayBeConfig(uri)))
      workspace.apps.searchAgain();
    workspace.forgetCodeOptions();
    publisher.changed();
  });
}

/** Asks the editor for what it can tell: files that change on disk, unsaved source files, and new folders. */
export function askForChanges(
  connection: Connection,
  { capabilities }: InitializeParams,
  workspace: Workspace,
  publisher: Publisher,
): void {
  const { client } = connection;
  const asked: Promise<unknown>[] = [];
  if (capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration) {
    // A folder that is moved or deleted is told of by its own name, and not by those of its files.
    const watchers = [
      { globPattern: CONFIG_FILES },
      { globPattern: SOURCE_FILES },
      { globPattern: '**', kind: WatchKind.Create | WatchKind.Delete },
    ];
    asked.push(client.register(DidChangeWatchedFilesNotification.type, { watchers }));
  }
  if (capabilities.textDocument?.synchronization?.dynamicRegistration) {
    const documentSelector = [{ scheme: 'file', pattern: SOURCE_FILES }];
    const syncKind = TextDocumentSyncKind.Incremental;
    asked.push(
      client.register(DidOpenTextDocumentNotification.type, { documentSelector }),
      client.register(DidChangeTextDocumentNotification.type, { documentSelector, syncKind }),
      client.register(DidCloseTextDocumentNotification.type, { documentSelector }),
    );
  }
  Promise.all(asked).catch((error: unknown) =>
    connection.console.warn(`The editor will not tell of every change: ${describeThrown(error)}`),
  );
  if (!capabilities.workspace?.workspaceFolders) return;
  connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
    const [come, gone] = [added, removed].map((folders) =>
      folders.flatMap(({ uri }) => spelledPath(uri) ?? []),
    );
    const { documents } = workspace;
    documents.folders = [...documents.folders.filter((folder) => !gone?.includes(folder)), ...(come ?? [])];
    workspace.apps.searchAgain();
    publisher.changed();
  });
}
