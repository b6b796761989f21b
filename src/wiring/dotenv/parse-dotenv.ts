// Node's util.parseEnv reports nothing, and differs between versions. On Node 20 it takes a line with no "=",
// or one of spaces, for the start of the next name, and it cuts `a#b` short.

/** A line that cannot be read, or that other readers take another way. It never quotes the line, which may hold a secret. */
export interface DotenvProblem {
  severity: 'error' | 'warning';
  line: number;
  message: string;
  hint: string;
}

export interface DotenvEntry {
  name: string;
  value: string;
  line: number;
  isSingleQuoted: boolean;
}

const ASSIGNMENT = /^\s*(?:export\s+)?([\p{L}\p{N}_.-]+)\s*=(\s*)/u;
const BLANK_OR_COMMENT = /^\s*(#|$)/;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', '"': '"', '\\': '\\' };
const AS_WRITTEN = 'Put the value in single quotes, where every backslash stays as it is written.';

/** Reads `NAME=value` lines. A later line wins, and nothing in a value is expanded. */
export function parseDotenv(text: string): { entries: DotenvEntry[]; problems: DotenvProblem[] } {
  const lines = text.split(/\r\n?|\n/);
  const entries: DotenvEntry[] = [];
  const problems: DotenvProblem[] = [];
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index] ?? '';
    if (BLANK_OR_COMMENT.test(line)) continue;
    const refuse = (message: string, hint: string): void =>
      void problems.push({ severity: 'error', line: index + 1, message, hint });
    const [start = '', name, gap = ''] = ASSIGNMENT.exec(line) ?? [];
    const written = line.slice(start.length);
    const form = { line: index + 1, isSingleQuoted: written.startsWith("'") };
    if (name === undefined) {
      refuse(
        'This line is not NAME=value',
        'Put "=" after the name, quote a value that spans lines, or start a comment with "#".',
      );
    } else if (/^[\u2018\u201c\u201e\u00ab].*[\u2019\u201d\u201c\u00bb]$/.test(written.trimEnd())) {
      refuse(`The value of ${name} is in typographic quotes`, 'Use straight quotes, or none.');
    } else if (!/^["'`]/.test(written)) {
      entries.push({ name, value: (gap + written).replace(/\s#.*/s, '').trim(), ...form });
    } else {
      const quoted = readQuoted(lines, index, start.length);
      if (!quoted || !BLANK_OR_COMMENT.test(quoted.rest)) {
        refuse(
          `The quote that opens the value of ${name} does not close at its end`,
          'Close it, or put the value in another kind of quotes.',
        );
        break;
      }
      const doubt = describeBackslashes(name, written, quoted.escapes);
      if (doubt) problems.push({ severity: 'warning', line: index + 1, message: doubt, hint: AS_WRITTEN });
      entries.push({ name, value: quoted.value, ...form });
      index = quoted.lastLine;
    }
  }
  return { entries, problems };
}

function describeBackslashes(name: string, written: string, escapes: readonly string[]): string | undefined {
  if (escapes.includes('\\')) {
    return `In the value of ${name}, two backslashes are read as one. Node's --env-file and dotenv keep both`;
  }
  const isPath = /^"([a-z]:|\.{1,2})\\/i.test(written);
  return isPath && escapes.some((escape) => escape !== '"')
    ? `The value of ${name} looks like a Windows path, but its \\n or \\r is read as a line end`
    : undefined;
}

interface Quoted {
  value: string;
  /** The character after each backslash that was read as an escape. */
  escapes: string[];
  /** What follows the closing quote on its line. */
  rest: string;
  lastLine: number;
}

function readQuoted(lines: readonly string[], firstLine: number, column: number): Quoted | undefined {
  const quote = lines[firstLine]?.charAt(column);
  const escapes: string[] = [];
  let value = '';
  let isInsideQuotes = false;
  for (let lastLine = firstLine, index = column + 1; lastLine < lines.length; lastLine++, index = 0) {
    const line = lines[lastLine] ?? '';
    for (; index < line.length; index++) {
      const [character, next] = [line.charAt(index), line.charAt(index + 1)];
      if (character === quote) return { value, escapes, rest: line.slice(index + 1), lastLine };
      const escaped = quote === '"' && character === '\\' ? ESCAPES[next] : undefined;
      if (
        escaped === undefined ||
        (next === '"' && !isInsideQuotes && endsValue(lines, lastLine, index + 2))
      ) {
        value += character;
        continue;
      }
      if (next === '"') isInsideQuotes = !isInsideQuotes;
      escapes.push(next);
      value += escaped;
      index++;
    }
    value += '\n';
  }
  return undefined;
}

/** In `DIR="C:\data\"`, the last quote is no escape: nothing follows it but a comment, and then the next name. */
function endsValue(lines: readonly string[], line: number, column: number): boolean {
  const rest = lines[line]?.slice(column) ?? '';
  if (!BLANK_OR_COMMENT.test(rest) || /^[^"]*"\s*(#|$)/.test(rest)) return false;
  let next = line + 1;
  while (next < lines.length && BLANK_OR_COMMENT.test(lines[next] ?? '')) next++;
  return next === lines.length || ASSIGNMENT.test(lines[next] ?? '');
}
