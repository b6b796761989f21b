import { LIMITS, TOO_DEEP } from '../../data/limits.js';
import type { Advice } from '../../errors/advice.js';
import type { Place } from '../../errors/diagnostic.js';
import { quoteList, suggestSpelling } from '../../errors/suggest.js';
import { type Cast, CASTS, type Expression, type Lookup, type Template } from '../value.js';

/** A malformed `${…}`. The message never quotes a default, which may be a password. */
export class TemplateError extends Error {
  constructor(
    message: string,
    readonly hint: Advice,
    readonly code: 'bad-value' | 'limit' = 'bad-value',
  ) {
    super(message);
  }
}

/** What each lookup needs to know of the file that it was written in. */
export interface TemplateContext {
  at?: Place;
  dir: string;
  namespace?: string;
  /** The index of the `envSchema` that covers the file. */
  envSchema?: number;
}

const ESCAPE_HINT = 'For the text "${", write "$${".';

/** Splits text at its `${…}`. `$${` is the text `${`. */
export function parseTemplate(text: string, context: TemplateContext): Template {
  return new TemplateParser(text, context).parts(0);
}

class TemplateParser {
  #position = 0;

  constructor(
    private readonly text: string,
    private readonly context: TemplateContext,
  ) {}

  /** At a `depth` above zero, reads up to and past the `}` that closes the lookup. Other braces pair up. */
  parts(depth: number): Template {
    if (depth > LIMITS.nesting) throw new TemplateError(`\${…} ${TOO_DEEP}`, 'Nest it less deeply.', 'limit');
    const parts: (string | Lookup)[] = [];
    let literal = '';
    let braces = 0;
    for (;;) {
      literal += this.#take(depth === 0 ? /[^$]*/y : /[^${}]*/y);
      const token = this.#take(/\$\$\{|\$\{|[${}]/y);
      if (token === '' && depth > 0)
        throw new TemplateError('A "${" is not closed', `Add the "}". ${ESCAPE_HINT}`);
      const ends = token === '' || (token === '}' && braces === 0);
      if (ends || token === '${') {
        if (literal !== '') parts.push(literal);
        if (ends) return parts;
        literal = '';
        parts.push(this.#lookup(depth + 1));
      } else {
        if (token.endsWith('{')) braces++;
        else if (token === '}') braces--;
        literal += token === '$${' ? '${' : token;
      }
    }
  }

  #lookup(depth: number): Lookup {
    const { at, dir, namespace } = this.context;
    const name = this.#take(/[^:${}]*/y).trim();
    const next = this.#take(/[:}]/y);
    if (next === '' && this.#position === this.text.length) this.parts(depth);
    if (next === '' && this.text.startsWith('${', this.#position)) {
      throw new TemplateError(
        'A path cannot hold another ${…}',
        'Write the whole path. To choose a service by a value, use "select".',
      );
    }
    if (next === '' || name === '') {
      throw new TemplateError(
        '"${" must be followed by a name',
        `Write \${param} or \${env:NAME}. ${ESCAPE_HINT}`,
      );
    }
    if (next === '}') return { kind: 'param', path: name, at, ...(namespace ? { namespace } : {}) };
    if (/^env($|[.?])/.test(name)) return this.#variable(name, depth);
    const key = this.parts(depth);
    if (name !== 'file' && name !== 'path') return { kind: 'resolver', name, key, at };
    if (key.length === 0)
      throw new TemplateError(`\${${name}:} has no path`, `Write \${${name}:./some/path}.`);
    return { kind: name, path: key, dir, at };
  }

  #variable(prefix: string, depth: number): Lookup {
    const optional = prefix.endsWith('?');
    const head = optional ? prefix.slice(0, -1) : prefix;
    if (head.includes('?')) {
      throw new TemplateError(
        'The "?" of an optional variable stands before the ":"',
        'Write ${env?:NAME}, or ${env.int?:NAME}.',
      );
    }
    const cast = head === 'env' ? undefined : (head.slice('env.'.length) as Cast);
    if (cast !== undefined && !CASTS.includes(cast)) {
      const hint = suggestSpelling(cast, CASTS, `The casts are ${quoteList(CASTS)}.`);
      throw new TemplateError(`"${cast}" is not a cast`, hint);
    }
    const name = this.#take(/\s*[\p{L}\p{N}_.]*\s*/uy).trim();
    const next = this.#take(/\}|:-/y);
    if (next === '' && this.#position === this.text.length) this.parts(depth);
    if (name === '' || next === '') {
      const example = `\${${prefix}:${name || 'NAME'}`;
      const withDefault = optional ? '' : `, or ${example}:-default}`;
      const meansOptional = !optional && /^\?(\}|[\p{L}_])/u.test(this.text.slice(this.#position));
      const hint = meansOptional
        ? `For one that may be unset, write \${${head}?:${name || 'NAME'}}.`
        : `Write ${example}}${withDefault}.`;
      throw new TemplateError('This variable is malformed', hint);
    }
    const { at, envSchema } = this.context;
    const source = envSchema === undefined || cast === 'set' ? { at } : { at, envSchema };
    if (cast === 'set' && (optional || next !== '}')) {
      const message = '${env.set:…} is always true or false, so it takes no "?" and no default';
      throw new TemplateError(message, `Write \${env.set:${name}}.`);
    }
    if (optional && next !== '}') {
      const hint = `Remove the default, or the "?": \${${head}:${name}:-default}.`;
      throw new TemplateError('An optional variable cannot have a default', hint);
    }
    if (optional) return { kind: 'env', name, cast, optional: true, ...source };
    return { kind: 'env', name, cast, fallback: next === '}' ? undefined : this.parts(depth), ...source };
  }

  #take(pattern: RegExp): string {
    pattern.lastIndex = this.#position;
    const taken = pattern.exec(this.text)?.[0] ?? '';
    this.#position += taken.length;
    return taken;
  }
}

/** The value that a string stands for: itself, `???`, one lookup, which keeps its type, or text. */
export function parseText(text: string, context: TemplateContext): string | Expression {
  if (text === '???') return { kind: 'required', at: context.at };
  if (!text.includes('${')) return text;
  const parts = parseTemplate(text, context);
  return parts.length === 1 && parts[0] !== undefined ? parts[0] : { kind: 'text', parts, at: context.at };
}
