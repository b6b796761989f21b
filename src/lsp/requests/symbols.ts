import type { DocumentSymbol, SymbolInformation } from 'vscode-languageserver';
import { child, textOf } from '../../config/tree.js';
import { spanKey } from '../names/related.js';
import { isDeclaration, nodesOf } from '../names/config-nodes.js';
import { viewsOf } from '../names/view.js';
import type { TextFile } from '../workspace/text-file.js';
import type { Workspace } from '../workspace/workspace.js';

/** The services that a file declares or patches. */
export function listSymbols(
  workspace: Workspace,
  file: TextFile,
): DocumentSymbol[] | SymbolInformation[] | null {
  const symbols = symbolsIn(workspace, file);
  if (!symbols || workspace.forms.nestedSymbols) return symbols;
  const uri = workspace.documents.uriOf(file.path);
  return symbols.map(({ name, kind, range }) => ({ name, kind, location: { uri, range } }));
}

function symbolsIn(workspace: Workspace, file: TextFile): DocumentSymbol[] | null {
  const { tree: root } = file.mended.parse();
  if (!root || workspace.apps.holding(file.path).length === 0) return null;
  return nodesOf(root)
    .filter((node) => isDeclaration(node) && String(node.key).trim() !== '')
    .map(({ key, tree }) => {
      const name = tree.keyAt ?? tree.at;
      const end = Math.max(name.end, name.start + file.text.slice(name.start, tree.at.end).trimEnd().length);
      return {
        name: String(key),
        detail: textOf(child(tree, 'target')),
        kind: workspace.forms.documentSymbolKind,
        range: file.rangeOf({ start: name.start, end }),
        selectionRange: file.rangeOf(name),
      };
    });
}

/** The services of every app whose ids hold the letters of `query`, in order. */
export function searchSymbols(workspace: Workspace, query: string): SymbolInformation[] {
  const found = new Map<string, SymbolInformation>();
  for (const view of viewsOf(workspace, workspace.apps.all())) {
    for (const mention of view.mentions) {
      if (mention.kind !== 'service' || !mention.isDefinition) continue;
      const name = view.nameOf(mention);
      const key = `${name}\0${spanKey(mention.at)}`;
      if (found.has(key) || !holdsInOrder(name.toLowerCase(), query.toLowerCase())) continue;
      const file = view.fileOf(mention.at);
      const location = { uri: workspace.documents.uriOf(file.path), range: file.rangeOf(mention.at) };
      found.set(key, { name, kind: workspace.forms.workspaceSymbolKind, location });
    }
  }
  return [...found.values()];
}

function holdsInOrder(text: string, letters: string): boolean {
  let from = 0;
  for (const letter of letters) if ((from = text.indexOf(letter, from) + 1) === 0) return false;
  return true;
}
