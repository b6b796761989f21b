import { LIMITS } from '../../data/limits.js';
import type { DiagnosticCode } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { suggestSpelling } from '../../errors/suggest.js';
import type { Advice } from '../../errors/advice.js';
import type { DotenvEntry } from './parse-dotenv.js';

/** A line of a dotenv file, among those of all the files. */
export interface DotenvLine extends DotenvEntry {
  file: string;
  /** The file's `expand` setting, if it has one. */
  expand: boolean | undefined;
  /** The earlier line that sets the same variable. */
  replaces: DotenvLine | undefined;
}

/** What a name in `${…}` can mean: a real variable's value, or the line that wins. */
export interface DotenvNames {
  find(name: string): string | DotenvLine | undefined;
  all(): Iterable<string>;
}

const TOKEN = /\\\$\{|\$\{([\p{L}\p{N}_.-]+?)(\}|:-)|\$\{|[{}]/gu;

/** Works out the values of dotenv lines. No message quotes a value, which may be a secret. */
export class DotenvExpander {
  readonly #values = new Map<DotenvLine, string>();
  readonly #open = new Set<DotenvLine>();
  #length = 0;

  constructor(
    private readonly names: DotenvNames,
    private readonly report: Report,
  ) {}

  valueOf(line: DotenvLine): string {
    if (line.isSingleQuoted || line.expand === false || !line.value.includes('${')) return line.value;
    if (!line.expand) return this.#unexpanded(line);
    let value = this.#values.get(line);
    if (value !== undefined) return value;
    if (this.#open.has(line))
      return this.#fail('cycle', line, 'depends on itself', 'Write one of the values in the loop out.');
    this.#open.add(line);
    value = this.#open.size > LIMITS.dependencyChain ? this.#tooMuch(line) : this.#expand(line);
    this.#open.delete(line);
    this.#values.set(line, value);
    return value;
  }

  /** Without `expand`, the text stays. If it names a variable that exists, expansion was probably expected. */
  #unexpanded(line: DotenvLine): string {
    const named = [...line.value.matchAll(TOKEN)].find(
      ([, name]) => name && this.#find(name, line) !== undefined,
    );
    if (named) {
      this.report.warn(
        'bad-value',
        { file: line.file, line: line.line, column: 1 },
        `The value of ${line.name} holds \${${String(named[1])}}, which is kept as text`,
        'To replace it, list the file as { path, expand: true } in the "dotenv" option. To keep it, put the value in single quotes.',
      );
    }
    return line.value;
  }

  #expand(line: DotenvLine): string {
    const { value } = line;
    /** The `${NAME:-` and plain `{` that are open, each with the text before it. `found` makes a default unused. */
    const open: { before: string; found?: string; isBrace?: true }[] = [];
    let [text, position, unused] = ['', 0, 0];
    for (const { 0: token, 1: name, 2: end, index } of value.matchAll(TOKEN)) {
      text += value.slice(position, index);
      position = index + token.length;
      if (token === '${') return this.#malformed(line);
      if (name !== undefined) {
        const found = unused > 0 ? '' : this.#read(name, line, end === '}');
        if ((this.#length += found.length) > LIMITS.fileBytes) return this.#tooMuch(line);
        if (end === '}') text += found;
        else {
          open.push({ before: text, found });
          if (found) unused++;
          text = '';
        }
      } else if (token === '}' && open.length > 0) {
        const { before = '', found, isBrace } = open.pop() ?? {};
        if (found) unused--;
        text = isBrace ? `${text}}` : before + (found || text);
      } else {
        if (token !== '}' && open.length > 0) open.push({ before: '', isBrace: true });
        text += token.replace('\\', '');
      }
    }
    return open.length > 0 ? this.#malformed(line) : text + value.slice(position);
  }

  #read(name: string, from: DotenvLine, isRequired: boolean): string {
    const found = this.#find(name, from);
    if (found !== undefined)
      return typeof found === 'object' ? this.valueOf(found) : `${found as string | number}`;
    if (!isRequired) return '';
    const otherwise = `Set it, or give a default: \${${name}:-default}. To keep the text, put the value in single quotes.`;
    const hint = suggestSpelling(name, this.names.all(), otherwise);
    return this.#fail('missing-env', from, `needs ${name}, which is not set`, hint);
  }

  /** In `A=${A},more`, the name means the earlier value. */
  #find(name: string, from: DotenvLine): string | DotenvLine | undefined {
    const found = this.names.find(name);
    return typeof found === 'object' && found.name === from.name ? from.replaces : found;
  }

  #malformed(line: DotenvLine): string {
    const hint = 'Write ${NAME} or ${NAME:-default}. To keep the text, put the value in single quotes.';
    return this.#fail('syntax', line, 'has a "${" that is not a variable', hint);
  }

  #tooMuch(line: DotenvLine): string {
    return this.#fail('limit', line, 'expands too far', 'Repeat and nest variables less.');
  }

  #fail(code: DiagnosticCode, { name, file, line }: DotenvLine, problem: string, hint: Advice): string {
    this.report.error(code, { file, line, column: 1 }, `The value of ${name} ${problem}`, hint);
    return '';
  }
}
