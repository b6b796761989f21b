import { isPlainObject } from '../data/plain-data.js';

export const MASK = '***';

const SECRET_KEY = /pass(word|wd|phrase)|(^|[_.-])(pass|pwd)$|secret|token|credential|authorization/i;
const SECRET_KEY_SUFFIX = /(api|private|access|signing|encryption)[_.-]?key/i;
// A password may hold "/" or "@". Digits and then "/" are a port and a path.
const URL_PASSWORD = /(:\/\/[^\s/:@]{0,256}:)([^\s/]{1,1024}(?=@)|(?!\d*\/|\$\{)[^\s@'"]{1,256}(?=@))/g;

/** A value that is only `???`, or one `${…}` with no default. */
export const NAMES_ANOTHER_VALUE = /^["']?(\$\{[\w.[\]-]+(:(?!-)[\w./#-]+)?\}|\?\?\?)["']?[\s,]*$/;

/** True for a key whose value should not be shown even when the config spells it out. */
export function isSecretKey(key: string): boolean {
  return SECRET_KEY.test(key) || SECRET_KEY_SUFFIX.test(key);
}

export function maskUrlPasswords(text: string, mask: (password: string) => string = () => MASK): string {
  return text.replace(URL_PASSWORD, (whole, start: string, password: string) =>
    NAMES_ANOTHER_VALUE.test(password) ? whole : start + mask(password),
  );
}

// Masking every "1" inside other words and numbers would garble a message and hide nothing.
const SHORTEST_MASKED_ANYWHERE = 6;

// An error may be worded some time after the set that it came from has been disposed.
const RETIRED_BRANCHES_KEPT = 100;

/** The text that came from variables, files and resolvers, kept so that no message repeats it. */
export class Secrets {
  readonly #texts = new Set<string>();
  readonly #branches = new Set<Secrets>();
  readonly #retired: Secrets[] = [];

  constructor(private readonly parent?: Secrets) {}

  /** A place for the secrets of one set of a named scope. They are masked here too, until the branch is retired. */
  branch(): Secrets {
    const branch = new Secrets(this);
    this.#branches.add(branch);
    return branch;
  }

  /** Lets the parent forget this branch in time, so that secrets which keep changing do not fill the memory. */
  retire(): void {
    const { parent } = this;
    if (parent && parent.#retired.push(this) > RETIRED_BRANCHES_KEPT) {
      parent.#branches.delete(parent.#retired.shift() as Secrets);
    }
  }

  add(value: unknown, seen = new Set<unknown>()): void {
    if (typeof value === 'string' || typeof value === 'number') {
      const text = String(value).trim();
      if (text !== '') this.#texts.add(text);
      for (const [, , password = ''] of text.matchAll(URL_PASSWORD)) this.#texts.add(password);
    } else if (value instanceof URL) {
      this.add(value.href);
    } else if ((Array.isArray(value) || isPlainObject(value)) && !seen.has(value)) {
      seen.add(value);
      for (const item of Object.values(value)) this.add(item, seen);
    }
  }

  redact(message: string): string {
    if (this.parent) return this.parent.redact(message);
    let result = message;
    const texts = new Set([this, ...this.#branches].flatMap((secrets) => [...secrets.#texts]));
    for (const text of [...texts].sort((a, b) => b.length - a.length)) {
      if (text.length >= SHORTEST_MASKED_ANYWHERE) {
        result = result.replaceAll(text, MASK);
      } else {
        const escaped = text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
        result = result.replace(new RegExp(`(?<!\\w|\\d\\.)${escaped}(?!\\w|\\.\\d)`, 'g'), MASK);
      }
    }
    return maskUrlPasswords(result);
  }
}
