import { nearest } from '../../errors/suggest.js';
import type { AppDiagnostic } from '../findings/problem.js';
import type { Stretch, TextFile } from '../workspace/text-file.js';
import type { Fix } from './edit.js';

const SUGGESTION = /Did you mean "([^"]+)"\?/;
const LONGEST_SEARCHED = 1000;

/** Takes the hint's "Did you mean". A problem covers a whole value, so the misspelt part is looked for in that. */
export function offerSpelling(problem: AppDiagnostic, file: TextFile): Fix[] {
  const meant = SUGGESTION.exec(problem.hint)?.[1];
  const whole = file.stretchOf(problem);
  // What is misspelt in a service that cannot be wired is in its source.
  if (meant === undefined || problem.line === undefined || problem.detail?.kind === 'unwired') return [];
  const parts = partsOf(file, whole, meant.length).filter((part) => {
    const written = file.slice(part);
    return nearest(written, [meant]) !== undefined || `./${written}` === meant;
  });
  // Where one text has several names, the message tells which is wrong, though it may spell a path its own way.
  const named = parts.filter((part) => problem.message.includes(file.slice(part)));
  const isAtNamed = ({ start, end }: Stretch): boolean =>
    named.some((one) => one.start < end && start < one.end);
  const likely = (named.length > 0 ? parts.filter(isAtNamed) : parts).map((part) => file.slice(part));
  const wrong = nearest(meant, likely) ?? likely[0];
  const found = parts.filter((part) => file.slice(part) === wrong);
  const chosen = misspeltOf(found, problem, (part) => file.slice({ start: whole.start, end: part.start }));
  if (!chosen) return [];
  return [
    {
      title: `Change to "${meant}"`,
      edits: [{ ...chosen, path: file.path, text: meant }],
      isPreferred: true,
    },
  ];
}

/** The same word may also stand in the value as plain text, a variable's name or a member. */
function misspeltOf(
  found: readonly Stretch[],
  { code }: AppDiagnostic,
  before: (part: Stretch) => string,
): Stretch | undefined {
  // A file is often named like its export, which comes last.
  if (code === 'unknown-target') return found.at(-1);
  const inLookup = code === 'unknown-param' ? /(?<!\$)\$\{[^${}:]*$/ : /(?<!\$)\$\{[^${}]*$/;
  return found.find((part) => inLookup.test(before(part))) ?? found[0];
}

/** The stretches of about this length that begin and end where a name or a path can. */
function partsOf(file: TextFile, { start, end }: Stretch, length: number): Stretch[] {
  const text = file.text.slice(start, Math.min(end, start + LONGEST_SEARCHED));
  const offsets = (pattern: RegExp): number[] =>
    [...text.matchAll(pattern)].map(({ index }) => start + index);
  const starts = offsets(/(?<=^|[\s'"{[,@?:])(?=[^\s'"{[?])|(?<=[#./])(?=[\p{L}\p{N}_$])/gu);
  const ends = offsets(/(?<=[^\s'"}\]])(?=$|[\s'"}[\],#./:?])/g);
  const sigil = (from: number): boolean =>
    file.text[from] === '@' && !/^@[^\s'"#]*\//.test(file.text.slice(from, end));
  return starts
    .filter((from) => !sigil(from))
    .flatMap((from) =>
      ends.flatMap((to) => (to > from && Math.abs(to - from - length) <= 4 ? { start: from, end: to } : [])),
    );
}
