import { type ClientCapabilities, CompletionItemKind, MarkupKind, SymbolKind } from 'vscode-languageserver';

/** Which of the protocol's later forms an editor has asked for. Without them, it gets those of the first version. */
export interface AnswerForms {
  markdownHover: boolean;
  /** Fixes as code actions that carry their edits. Otherwise they are commands, if the editor can apply an edit. */
  fixes: 'actions' | 'commands' | 'none';
  preferredFixes: boolean;
  nestedSymbols: boolean;
  prepareRename: boolean;
  /** The icon for a service in an outline, and in a search of the workspace. */
  documentSymbolKind: SymbolKind;
  workspaceSymbolKind: SymbolKind;
  completionKind: (kind: CompletionItemKind) => CompletionItemKind;
}

export function formsFor({ textDocument = {}, workspace = {} }: ClientCapabilities): AnswerForms {
  const { hover, codeAction, documentSymbol, rename, completion } = textDocument;
  // An editor that lists any kinds has promised to cope with all the others too.
  const symbolKind = (known: unknown): SymbolKind => (known ? SymbolKind.Object : SymbolKind.Variable);
  const knowsEveryKind = completion?.completionItemKind?.valueSet !== undefined;
  return {
    markdownHover: hover?.contentFormat?.includes(MarkupKind.Markdown) ?? false,
    fixes: codeAction?.codeActionLiteralSupport ? 'actions' : workspace.applyEdit ? 'commands' : 'none',
    preferredFixes: codeAction?.isPreferredSupport ?? false,
    nestedSymbols: documentSymbol?.hierarchicalDocumentSymbolSupport ?? false,
    prepareRename: rename?.prepareSupport ?? false,
    documentSymbolKind: symbolKind(documentSymbol?.symbolKind?.valueSet),
    workspaceSymbolKind: symbolKind(workspace.symbol?.symbolKind?.valueSet),
    completionKind: (kind) => {
      if (knowsEveryKind || kind <= CompletionItemKind.Reference) return kind;
      return kind === CompletionItemKind.Folder ? CompletionItemKind.File : CompletionItemKind.Value;
    },
  };
}
