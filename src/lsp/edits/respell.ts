import type { AppDiagnostic } from '../findings/problem.js';
import type { OffsetRange, TextFile } from '../workspace/text-file.js';
import type { QuickFix } from './edit.js';

const LONGEST_SEARCHED = 1000;
const NAME_CHARACTER = /[\p{L}\p{M}\p{N}_-]/u;

/** Corrects a misspelt name. A diagnostic underlines a whole value, so the name is looked for inside that value. */
export function offerSpelling(problem: AppDiagnostic, file: TextFile): QuickFix[] {
  const { fix, line } = problem;
  if (fix?.kind !== 'respell' || line === undefined) return [];
  const value = file.offsetsOf(problem);
  const found = findName(fix.written, file, value);
  const misspelt = pickMisspelt(found, problem, (name) =>
    file.slice({ start: value.start, end: name.start }),
  );
  if (!misspelt) return [];
  const edit = { ...misspelt, path: file.path, text: fix.meant };
  return [{ title: `Change to "${fix.meant}"`, edits: [edit], isPreferred: true }];
}

/** Each place in `value` where `name` stands, and is not just part of a longer name. */
function findName(name: string, file: TextFile, { start, end }: OffsetRange): OffsetRange[] {
  const text = file.text.slice(start, Math.min(end, start + LONGEST_SEARCHED));
  // Ids are normalised when they are read, so the file may spell an accent the other way.
  const spelling = text.includes(name) ? name : name.normalize('NFD');
  const found: OffsetRange[] = [];
  for (let at = text.indexOf(spelling); at !== -1 && spelling !== ''; at = text.indexOf(spelling, at + 1)) {
    const before = text.charAt(at - 1);
    const after = text.charAt(at + spelling.length);
    if (!NAME_CHARACTER.test(before + after))
      found.push({ start: start + at, end: start + at + spelling.length });
  }
  return found;
}

/** The same word may also stand in the value as plain text, as a variable's name or as a member. */
function pickMisspelt(
  found: readonly OffsetRange[],
  { code }: AppDiagnostic,
  textBefore: (name: OffsetRange) => string,
): OffsetRange | undefined {
  // A file is often named like its export, which comes last.
  if (code === 'unknown-target') return found.at(-1);
  const inLookup = code === 'unknown-param' ? /(?<!\$)\$\{[^${}:]*$/ : /(?<!\$)\$\{[^${}]*$/;
  return found.find((name) => inLookup.test(textBefore(name))) ?? found[0];
}
