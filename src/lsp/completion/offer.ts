import type { CompletionItemKind } from 'vscode-languageserver';

/** One thing that may be written at the cursor. */
export interface Completion {
  label: string;
  kind: CompletionItemKind;
  /** The end of what has been typed, which this takes the place of. */
  replaces: string;
  /** What is written, if that is more than the label. */
  text?: string;
  detail?: string;
  documentation?: string;
}
