import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Connection } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { pathWithin, realPath } from '../../data/file-paths.js';

/** The path that a URI spells, links and all. What is not on a disk, such as an untitled buffer, has none. */
export function spelledPath(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

/** What the editor has open, by real path, since that is how the loader knows a file. */
export class Documents {
  /** The workspace's folders, as the editor spells them. */
  folders: string[] = [];
  readonly #open = new Map<string, TextDocument>();
  /** A file that is deleted while it is open must keep the path that it was opened under. */
  readonly #paths = new Map<string, string>();

  listen(connection: Connection, onChange: (path: string, isEdit: boolean) => void): void {
    connection.onDidOpenTextDocument(({ textDocument: { uri, languageId, version, text } }) => {
      const path = this.pathOf(uri);
      if (path === undefined) return;
      this.#paths.set(uri, path);
      this.#open.set(path, TextDocument.create(uri, languageId, version, text));
      onChange(path, false);
    });
    connection.onDidChangeTextDocument(({ textDocument: { uri, version }, contentChanges }) => {
      const path = this.#paths.get(uri) ?? '';
      const document = this.#open.get(path);
      if (document?.uri !== uri) return;
      TextDocument.update(document, contentChanges, version);
      onChange(path, true);
    });
    connection.onDidCloseTextDocument(({ textDocument: { uri } }) => {
      const path = this.#paths.get(uri) ?? '';
      this.#paths.delete(uri);
      if (this.#open.get(path)?.uri !== uri) return;
      this.#open.delete(path);
      onChange(path, false);
    });
  }

  get openPaths(): string[] {
    return [...this.#open.keys()];
  }

  textOf(path: string): string | undefined {
    return this.#open.get(path)?.getText();
  }

  versionOf(path: string): number | undefined {
    return this.#open.get(path)?.version;
  }

  pathOf(uri: string): string | undefined {
    const spelled = spelledPath(uri);
    return this.#paths.get(uri) ?? (spelled === undefined ? undefined : realPath(spelled));
  }

  /** The URI by which the editor knows a file, so that a workspace behind a link does not open it twice. */
  uriOf(path: string): string {
    const open = this.#open.get(path);
    if (open) return open.uri;
    for (const folder of this.folders) {
      const rest = pathWithin(realPath(folder), path);
      if (rest !== undefined) return pathToFileURL(join(folder, rest)).href;
    }
    return pathToFileURL(path).href;
  }
}
