import type { Diagnostic } from '../../errors/diagnostic.js';

interface Parsable {
  text: string;
  parse: () => { tree: unknown; diagnostics: readonly Diagnostic[] };
}

const MOST_BROKEN_LINES = 5;
// A parser may notice an open quote or a missing comma only some lines later.
const LINES_LOOKED_BACK = 3;
const KEY = /^\s*(- +)?[\p{L}\p{N}_$.-]+:(?=\s)/u;

/**
 * Blanks out the lines that keep a file from being parsed, so that the rest of it is still understood while one line
 * is being typed. It is made from the present text alone. If that fails, it gives `broken` back.
 */
export function mend<File extends Parsable>(broken: File, withText: (text: string) => File): File {
  let file = broken;
  for (let round = 0; round < MOST_BROKEN_LINES; round++) {
    const lines = file.text.split('\n');
    let best: File | undefined;
    for (const text of withOneBlanked(lines, errorLine(file))) {
      const attempt = withText(text);
      if (attempt.parse().tree) return attempt;
      if (errorLine(attempt) > errorLine(best ?? file)) best = attempt;
    }
    if (!best) break;
    file = best;
  }
  return broken;
}

function errorLine(file: Parsable): number {
  return file.parse().diagnostics.find(({ severity }) => severity === 'error')?.line ?? 0;
}

/** The text with a suspect line blanked: its value, which keeps an id declared, and then all of it. */
function* withOneBlanked(lines: readonly string[], errorAt: number): Generator<string> {
  let looked = 0;
  for (let index = errorAt - 1; index >= 0 && looked < LINES_LOOKED_BACK; index--) {
    const line = lines[index] ?? '';
    if (/^\s*(#|$)/.test(line)) continue;
    looked++;
    for (const kept of new Set([KEY.exec(line)?.[0] ?? '', ''])) {
      yield lines.with(index, kept.padEnd(line.length)).join('\n');
    }
  }
}
