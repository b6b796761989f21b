import { textOf } from '../../config/tree.js';
import { type ConfigNode, nodesOf } from '../names/config-nodes.js';
import type { Files } from '../workspace/files.js';
import type { Cursor } from '../workspace/workspace.js';

/** The key or value that is being typed, in a copy of the file whose line has been finished so that it parses. */
export interface Typing {
  node: ConfigNode;
  isKey: boolean;
  /** Its text up to the cursor. */
  typed: string;
  isQuoted: boolean;
  /** With the finished copy in place of the file. */
  files: Files;
}

/** Stands at the cursor. It is made of letters, so that it leaves any name a valid one. */
export const MARK = 'wirefileCursorMark';

interface Token {
  /** Where the last key or value starts in the line, quote and all. */
  start: number;
  quote: string;
  /** What would close the brackets that the line has left open. */
  closers: string;
}

export function findTyping(cursor: Cursor, files: Files): Typing | undefined {
  const { file, offset } = cursor;
  const line = file.lineAround(offset);
  const token = lastToken(file.text.slice(line.start, offset));
  if (!token) return undefined;
  const head = file.text.slice(0, line.start + token.start);
  const copies = finishedLines(cursor, head, token).map((rest) =>
    files.with(new Map([[file.path, head + rest + file.text.slice(line.end)]])),
  );
  // Another line may be half typed too, but blanking lines is the last resort.
  for (const mends of [false, true]) {
    for (const copy of copies) {
      const finished = copy.get(file.path);
      const { tree } = (mends ? finished.mended : finished).parse();
      const found = tree && findMark(nodesOf(tree), finished.text);
      if (found) return { ...found, isQuoted: token.quote !== '', files: copy };
    }
  }
  return undefined;
}

const QUOTED = /^('(?:[^']|'')*'(?!')|"(?:[^"\\]|\\.)*")/;
const PLAIN = /^.+?(?=:\s| #|$)/;
const PLAIN_IN_BRACKETS = /^(\$\{[^}]*\}?|.)+?(?=:\s| #|[,\]}]|$)/;

/** There is none in a comment. */
function lastToken(line: string): Token | undefined {
  let closers = '';
  for (let start = 0; ;) {
    start += /^(\s|[,:]|- )*/.exec(line.slice(start))?.[0].length ?? 0;
    const rest = line.slice(start);
    const first = rest.charAt(0);
    if (first === '#' || rest.startsWith('//')) return undefined;
    if (first !== '' && '[{]}'.includes(first)) {
      closers = '[{'.includes(first) ? (first === '[' ? ']' : '}') + closers : closers.slice(1);
      start++;
      continue;
    }
    const quote = /^['"]/.test(first) ? first : '';
    const whole = (quote ? QUOTED : closers ? PLAIN_IN_BRACKETS : PLAIN).exec(rest)?.[0];
    if (whole === undefined || (!quote && whole === rest)) return { start, quote, closers };
    start += whole.length;
  }
}

/** Ways to write the line from its last token on, the likeliest first. */
function finishedLines({ file, offset }: Cursor, head: string, { quote, closers }: Token): string[] {
  const typed = file.text.slice(head.length + quote.length, offset) + MARK;
  const after = file.text.slice(offset, file.lineAround(offset).end);
  const restOfToken = quote ? new RegExp(`^[^${quote}\\s,\\]]*${quote}`) : /^[^\s,:\]}]*/;
  const rest = after.replace(restOfToken, '');
  if (file.isJson) {
    const token = `${/[{[,:]\s*(\/\/.*\s*)*$/.test(head.slice(-1000)) ? '' : ','}"${typed}"`;
    const ends = new Set([rest, `,${rest}`, closers, `${closers},`]);
    return [...ends].flatMap((end) => [token + end, `${token}: null${end}`]);
  }
  const startsLine = /(^|\n) *$/.test(head.slice(-1000)) && /^\s*(#|$)/.test(rest);
  const tokens = quote ? [quote + typed + quote] : [typed, `'${typed}'`];
  const asKey = startsLine ? [`${quote}${typed}${quote}:`] : [];
  return [...asKey, ...[...new Set([rest, closers])].flatMap((end) => tokens.map((token) => token + end))];
}

function findMark(
  nodes: readonly ConfigNode[],
  text: string,
): Pick<Typing, 'node' | 'isKey' | 'typed'> | undefined {
  for (const node of nodes) {
    const isKey = String(node.key).includes(MARK);
    const written = isKey ? String(node.key) : textOf(node.tree);
    if (!written?.includes(MARK)) continue;
    // In `[ ]`, YAML reads "name:" as a mapping of one key, where an item was meant.
    const list = node.parent?.parent?.tree;
    const isItem =
      list?.kind === 'list' && text[list.at.start] === '[' && text[node.parent?.tree.at.start ?? 0] !== '{';
    return isKey && isItem ? undefined : { node, isKey, typed: written.slice(0, written.indexOf(MARK)) };
  }
  return undefined;
}
