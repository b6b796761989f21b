import { MarkupKind } from 'vscode-languageserver';

/** How a hover writes its parts. The user's text cannot break out of any of them. */
export interface Markup {
  kind: MarkupKind;
  text: (text: string) => string;
  code: (text: string) => string;
  /** One line of TypeScript, as a block. */
  typeScript: (line: string) => string;
}

export const PLAIN_TEXT: Markup = {
  kind: MarkupKind.PlainText,
  text: String,
  code: String,
  typeScript: String,
};

export const MARKDOWN: Markup = {
  kind: MarkupKind.Markdown,
  text: (text) => text.replace(/[!-/:-@[-`{-~]/g, '\\$&'),
  code: (text) => {
    const line = text.replace(/\s+/g, ' ');
    const longest = (line.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length), 0);
    const fence = '`'.repeat(longest + 1);
    return longest === 0 ? fence + line + fence : `${fence} ${line} ${fence}`;
  },
  typeScript: (line) => `\`\`\`typescript\n${line}\n\`\`\``,
};
