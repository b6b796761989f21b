import type { Place } from './diagnostic.js';
import { maskSource } from './mask-source.js';

const WIDEST = 120;
const LONGEST_SECRET = 10_000;

/** A config file as messages may show it. Its secrets are looked for only once there is something to show. */
export class SourceText {
  #lines: { written: string[]; masked: string[] } | undefined;

  constructor(private readonly text: string) {}

  /** The line at `place` and the one before it, with secrets masked and the position underlined. */
  excerptAt({ line, column, length = 1 }: Place): string | undefined {
    const { masked } = this.#split();
    if (line === undefined || column === undefined || line > masked.length) return undefined;
    const from = column > WIDEST - 20 ? column - WIDEST / 2 : 0;
    const gutter = String(line).length;
    const textOf = (number: number): string =>
      visible(masked[number - 1]?.slice(from, from + WIDEST) ?? '').trimEnd();
    const row = (label: number | '', text: string): string =>
      `  ${String(label).padStart(gutter)} | ${text}`.trimEnd();

    const text = textOf(line);
    const before = textOf(line - 1);
    const indent = column - 1 - from;
    const carets = '^'.repeat(Math.max(1, Math.min(length, text.length - indent)));
    const rows = [row(line, text), row('', ' '.repeat(indent) + carets)];
    return (before === '' ? rows : [row(line - 1, before), ...rows]).join('\n');
  }

  /** What excerpts mask of the position at `place`, or `''`. */
  secretAt({ line, column = 1, length = 1 }: Place): string {
    if (line === undefined) return '';
    const { written, masked } = this.#split();
    let secret = '';
    let left = Math.min(length, LONGEST_SECRET);
    for (let row = line - 1, from = column - 1; left > 0 && row < written.length; row++, from = 0) {
      const text = written[row]?.slice(from, from + left) ?? '';
      const shown = masked[row]?.slice(from, from + left) ?? '';
      if (text !== shown)
        secret += shown.replace(/\*+|[^*]+/g, (run, index: number) =>
          run.startsWith('*') ? text.slice(index, index + run.length) : ' ',
        );
      left -= text.length + 1;
    }
    return secret;
  }

  #split(): { written: string[]; masked: string[] } {
    return (this.#lines ??= { written: this.text.split('\n'), masked: maskSource(this.text).split('\n') });
  }
}

// One column for each character keeps the carets in place, and a config cannot drive the terminal.
function visible(text: string): string {
  return text.replaceAll('\t', '→').replace(/\p{Cc}/gu, '\uFFFD');
}
