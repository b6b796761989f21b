import { type Advice, adviceText } from './advice.js';

const LONGEST_COMPARED = 100;

/** The candidate that `word` most likely misspells, if any is close. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > LONGEST_COMPARED) return undefined;
  const wanted = fold(word);
  let best: string | undefined;
  let bound = Math.min(3, Math.max(1, Math.floor((wanted.length + 1) / 3)));
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - wanted.length) > bound + 1) continue;
    const distance = editDistance(wanted, fold(candidate), bound);
    // Two single letters are one edit apart, and have nothing in common.
    if (distance > bound || distance >= Math.max(wanted.length, candidate.length)) continue;
    best = candidate;
    if (distance === 0) break;
    bound = distance - 1;
  }
  return best;
}

/**
 * Offers the candidate that `word` most likely misspells, or else one that is `word` with a module's name in front.
 * If there is neither, the advice is `otherwise`.
 */
export function suggestSpelling(word: string, candidates: Iterable<string>, otherwise: Advice): Advice {
  const all = [...candidates];
  const match = nearest(word, all) ?? all.find((candidate) => candidate.endsWith(`.${word}`));
  return match === undefined ? otherwise : respell(word, match);
}

/** The words of {@link suggestSpelling}, for the message of a thrown error, which no editor can fix. */
export function didYouMean(word: string, candidates: Iterable<string>, otherwise: string): string {
  return adviceText(suggestSpelling(word, candidates, otherwise));
}

/** Asks "Did you mean …?", with the fix that writes `meant`. The question may stand between two sentences. */
export function respell(written: string, meant: string, { before = '', after = '' } = {}): Advice {
  const text = `${before} Did you mean "${meant}"? ${after}`.trim();
  return { text, fix: { kind: 'respell', written, meant } };
}

/** `"a", "b", "c"`, cut short when there are many. */
export function quoteList(words: readonly string[], most = 30): string {
  const quoted = words.slice(0, most).map((word) => `"${word}"`);
  return quoted.join(', ') + (words.length > most ? ` and ${words.length - most} more` : '');
}

/** "1 error", or "2 errors". */
export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function fold(word: string): string {
  return word.trim().normalize('NFKC').toLowerCase();
}

/** Edits from `a` to `b`, with a swap of neighbours as one. Gives up once they must exceed `bound`. */
function editDistance(a: string, b: string, bound: number): number {
  let twoBack: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  const cell = (row: number[], index: number): number => row[index] ?? Infinity;
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        cell(previous, j) + 1,
        cell(row, j - 1) + 1,
        cell(previous, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1),
        swapped ? cell(twoBack, j - 2) + 1 : Infinity,
      );
    }
    if (Math.min(...row) > bound) return Infinity;
    [twoBack, previous] = [previous, row];
  }
  return cell(previous, b.length);
}
