// Node's util.parseEnv reports nothing, and differs between versions. On Node 20 it takes a line with no "=",
// or one of spaces, for the start of the next name, and it cuts `a#b` short.

/** A line that cannot be read. It never quotes the line, which may hold a secret. */
export interface DotenvProblem {
  line: number;
  message: string;
  hint: string;
}

const ASSIGNMENT = /^\s*(?:export\s+)?([\p{L}\p{N}_.-]+)\s*=(\s*)/u;
const BLANK_OR_COMMENT = /^\s*(#|$)/;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', '"': '"', '\\': '\\' };

/** Reads `NAME=value` lines. A later line wins, and nothing in a value is expanded. */
export function parseDotenv(text: string): { entries: [string, string][]; problems: DotenvProblem[] } {
  const lines = text.split(/\r\n?|\n/);
  const entries: [string, string][] = [];
  const problems: DotenvProblem[] = [];
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index] ?? '';
    if (BLANK_OR_COMMENT.test(line)) continue;
    const refuse = (message: string, hint: string): void =>
      void problems.push({ line: index + 1, message, hint });
    const [start = '', name, gap = ''] = ASSIGNMENT.exec(line) ?? [];
    const written = line.slice(start.length);
    if (name === undefined) {
      refuse(
        'This line is not NAME=value',
        'Put "=" after the name, quote a value that spans lines, or start a comment with "#".',
      );
    } else if (/^[\u2018\u201c\u201e\u00ab].*[\u2019\u201d\u201c\u00bb]$/.test(written.trimEnd())) {
      refuse(`The value of ${name} is in typographic quotes`, 'Use straight quotes, or none.');
    } else if (!/^["'`]/.test(written)) {
      entries.push([name, (gap + written).replace(/\s#.*/s, '').trim()]);
    } else {
      const quoted = readQuoted(lines, index, start.length);
      if (!quoted || !BLANK_OR_COMMENT.test(quoted.rest)) {
        refuse(
          `The quote that opens the value of ${name} does not close at its end`,
          'Close it, or put the value in another kind of quotes.',
        );
        break;
      }
      entries.push([name, quoted.value]);
      index = quoted.lastLine;
    }
  }
  return { entries, problems };
}

function readQuoted(
  lines: readonly string[],
  firstLine: number,
  column: number,
): { value: string; rest: string; lastLine: number } | undefined {
  const quote = lines[firstLine]?.charAt(column);
  let value = '';
  for (let lastLine = firstLine, index = column + 1; lastLine < lines.length; lastLine++, index = 0) {
    const line = lines[lastLine] ?? '';
    for (; index < line.length; index++) {
      const character = line.charAt(index);
      if (character === quote) return { value, rest: line.slice(index + 1), lastLine };
      const escaped = quote === '"' && character === '\\' ? ESCAPES[line.charAt(index + 1)] : undefined;
      if (escaped !== undefined) index++;
      value += escaped ?? character;
    }
    value += '\n';
  }
  return undefined;
}
