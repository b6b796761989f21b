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

/** The text that came from variables, files and resolvers, kept so that no message repeats it. */
export class Secrets {
  readonly #texts = new Set<string>();

  add(value: unknown, seen = new Set<unknown>()): void {
    if (typeof value === 'string' || typeof value === 'number') {
      const text = String(value).trim();
      if (text !== '') this.#texts.add(text);
      for (const [, , password = ''] of text.matchAll(URL_PASSWORD)) this.#texts.add(password);
    } else if ((Array.isArray(value) || isPlainObject(value)) && !seen.has(value)) {
      seen.add(value);
      for (const item of Object.values(value)) this.add(item, seen);
    }
  }

  redact(message: string): string {
    let result = message;
    for (const text of [...this.#texts].sort((a, b) => b.length - a.length)) {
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
