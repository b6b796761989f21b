import type { YAMLError } from 'yaml';
import type { TreeBuilder } from './tree-builder.js';
import { findLandmarks, type Landmarks } from './yaml-landmarks.js';
import { ODD_SPACE_HINT, ODD_SPACE_MESSAGE } from './yaml-traps.js';

interface Explained {
  start: number;
  end: number;
  message: string;
  hint: string;
}

const CONTEXT = 500;
export const MOST_EXAMINED = 1000;
const STRAY_LINES = [
  { start: '```', message: 'This is a Markdown code fence', hint: 'Remove the line.' },
  { start: '<<<<<<< ', message: 'This is the start of a merge conflict', hint: 'Resolve it.' },
];
const QUOTED = /"(?:[^"\\]|\\.)*"|'[^']*'/g;

/**
 * Reports what the YAML parser found, in our words, and returns whether the document is still usable.
 * One slip often derails the parser for many lines, so an error with no known cause ends the list.
 */
export function reportYamlErrors(errors: YAMLError[], text: string, builder: TreeBuilder): boolean {
  if (errors.length === 0) return true;
  const landmarks = findLandmarks(text);
  let reportedUpTo = -1;
  for (const error of errors.sort((a, b) => a.pos[0] - b.pos[0]).slice(0, MOST_EXAMINED)) {
    if (error.pos[0] <= reportedUpTo) continue;
    const known = explainTag(error, text, builder) ?? explainLine(error, text, landmarks, builder);
    if (!known && reportedUpTo !== -1) break;
    const { start, end, message, hint } = known ?? explainOther(error, text, landmarks);
    builder.error('syntax', builder.span(start, end), message, hint);
    if (!known) break;
    reportedUpTo = error.code === 'BAD_SCALAR_START' ? end : lineEnd(text, start);
  }
  return errors.every(({ code }) => code === 'TAG_RESOLVE_FAILED');
}

function lineEnd(text: string, offset: number): number {
  const end = text.indexOf('\n', offset);
  return end === -1 ? text.length : end;
}

function explainTag(
  { code, pos: [start, end] }: YAMLError,
  text: string,
  builder: TreeBuilder,
): Explained | undefined {
  if (code !== 'TAG_RESOLVE_FAILED') return undefined;
  const tag = text.slice(start, end);
  const hint = tag.startsWith('!tagged')
    ? 'Write { $tagged: name }.'
    : 'Remove it: wirefile has no tags of its own. If this is text, quote it.';
  const named = builder.isSecret(builder.span(start, end)) ? '' : ` ${tag}`;
  return { start, end, message: `Unknown YAML tag${named}`, hint };
}

function explainLine(
  error: YAMLError,
  text: string,
  { flows }: Landmarks,
  builder: TreeBuilder,
): Explained | undefined {
  const [offset] = error.pos;
  const from = Math.max(text.lastIndexOf('\n', offset - 1) + 1, offset - CONTEXT);
  const line = text.slice(from, Math.min(lineEnd(text, offset), offset + CONTEXT));
  const indent = /^\s*/.exec(line)?.[0] ?? '';
  if (/[^ ]/.test(indent)) {
    const what = indent.includes('\t') ? 'A tab' : 'A space that is not an ordinary one';
    const message = `${what} is used as indentation`;
    return { start: from, end: from + indent.length, message, hint: 'Indent with spaces.' };
  }

  const oddSpace = /^[ -]*[\w.$-]+:(?=[^\S\t ])/.exec(line)?.[0];
  if (oddSpace !== undefined) {
    const start = from + oddSpace.length;
    return { start, end: start + 1, message: ODD_SPACE_MESSAGE, hint: ODD_SPACE_HINT };
  }
  const stray = STRAY_LINES.find(({ start }) => line.startsWith(start));
  if (stray) return { ...stray, start: from, end: from + line.length };

  const bare = line.replace(QUOTED, (quoted) => '"'.repeat(quoted.length));
  const inFlow = flows.some(([start, end]) => start < offset && offset <= end);
  let index = offset - from;
  let written: string | undefined;
  let message: string;
  if (error.code === 'BAD_SCALAR_START') {
    written = (inFlow ? /^[^,\]}]+/ : /^.+?(?= #|$)/).exec(line.slice(index))?.[0];
    message = `A YAML value that starts with "${line.charAt(index)}" needs quotes`;
  } else {
    const match = inFlow ? /(?<=^\s*|[[{,]\s*|:\s+)[^\s[{,:"]*(?::[^\s[{,:"]+)*\$\{/.exec(bare) : null;
    index = match?.index ?? 0;
    written = match ? flowScalarAt(line, index) : undefined;
    message = 'Inside [ ] or { }, a value with ${…} needs quotes';
  }
  if (written === undefined) return undefined;
  written = written.trimEnd();
  const [start, end] = [from + index, from + index + written.length];
  if (builder.isSecret(builder.span(start, end)))
    return { start, end, message: 'YAML cannot read this value without quotes', hint: 'Quote it.' };
  return { start, end, message, hint: `Quote it: '${written.replaceAll("'", "''")}'` };
}

function flowScalarAt(line: string, start: number): string {
  let depth = 0;
  let end = start;
  for (; end < line.length; end++) {
    const character = line.charAt(end);
    if (depth === 0 && ',]}'.includes(character)) break;
    if (character === '{') depth++;
    else if (character === '}') depth--;
  }
  return line.slice(start, end);
}

const HINTS: Partial<Record<YAMLError['code'], string>> = {
  BAD_ALIAS:
    'Give it a name with no ":" at its end, or put a space before the ":". If this is text, quote it.',
  BAD_INDENT: 'Line it up with its siblings, and check that every [ and { above it is closed.',
  BLOCK_AS_IMPLICIT_KEY: 'Line the keys up, or quote a value that holds ": ".',
  MISSING_CHAR: 'Add what is missing, and check that there is a space after each ":".',
  MULTILINE_IMPLICIT_KEY: 'Put a colon and a space after the key.',
  BAD_DQ_ESCAPE: 'Use single quotes, in which a backslash is an ordinary character.',
};

function explainOther(
  { code, message, pos: [start, end] }: YAMLError,
  text: string,
  { openQuotes }: Landmarks,
): Explained {
  // The parser points to where it gave up, which may be the end of the file.
  const opening = code === 'MISSING_CHAR' ? openQuotes.get(start) : undefined;
  if (opening !== undefined) {
    return {
      start: opening,
      end: opening + 1,
      message: 'This quote is not closed',
      hint: `Add the closing ${text.charAt(opening)}.`,
    };
  }
  const hint = HINTS[code] ?? 'Check the indentation, quotes and brackets here.';
  // The parser's message may end by quoting the source, which the excerpt shows with secrets masked.
  return { start, end, message: message.replace(/((?<! ): |(?<=escape sequence) ).*$/s, ''), hint };
}
