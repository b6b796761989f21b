import { isSecretKey, maskUrlPasswords, NAMES_ANOTHER_VALUE } from './secrets.js';

// This reads lines and not a parsed tree, because it must also work on a file that does not parse.

const KEY = /(?<![\w.-])([\w.-]+)["']?[ \t]*[:=]-?[ \t]*/g;
const LEADING_KEY = /^([\s-]*)["']?([\w$][\w.$-]*)(?:["']\s*:|\s*:(?=\s|$))\s*(?:&\S+\s*)?(.?)/;
const END_OF_FLOW_VALUE = /,\s*["']?[\w.$-]+["']?\s*:|[}\]](?=[,}\]]|\s*$)/g;
const REFERENCE = /^[\s[-]*["']?@\??[\w.#-]+["']?[\s,\]]*$/;
const WIRING_KEY = /^\$(inline|tagged|lazy)/;
const WIRING = /\b(target|provided)["']?\s*:|^\{\s*["']?\$(inline|tagged|lazy)/;
const LOOKED_AT = 300;

// `password` holds a secret whatever it looks like. `credentials` may hold several, or name a service.
// `tokenStore` holds one only if that is plain text.
const NAMES_ONE_SECRET = /(pass(word|wd|phrase)?|pwd|secret|token|key)$/i;
const NAMES_SECRETS = /(pass(word|wd|phrase)?|pwd|secret|token|key|credential)s?$/i;

/** What is secret in the lines below a key: all their text, the value of each key, or that of `value` alone. */
type Below = 'text' | 'entries' | 'value' | 'services' | undefined;

/** Masks the secrets in config text character for character, so that every position still holds. */
export function maskSource(text: string): string {
  const parents: { indent: number; below: Below }[] = [];
  const maskNext = (line: string): string => {
    const start = line.search(/\S/);
    if (start === -1) return line;
    // A list may be indented no further than its key.
    const indent = line.startsWith('-', start) ? start + 0.5 : start;
    const isComment = line.startsWith('#', start);
    while (!isComment && (parents.at(-1)?.indent ?? -1) >= indent) parents.pop();
    const parent = parents.at(-1);
    const within = parent && parent.indent < indent ? parent.below : undefined;
    const [, lead = '', key, next = ''] = LEADING_KEY.exec(line.slice(0, LOOKED_AT)) ?? [];
    if (within === 'text') return line.replace(/\S/g, '*');
    if (key === undefined) {
      const isSecret = within === 'entries' || (within === 'value' && !isComment && !isHarmless(line, ''));
      return isSecret ? line.replace(/\S/g, '*') : maskLine(line, false);
    }
    const inherits = within === 'entries' ? !WIRING_KEY.test(key) : within === 'value' && key === 'value';
    parents.push({ indent: lead.length, below: whatIsBelow(key, next, inherits, within === 'services') });
    return maskLine(line, inherits);
  };
  return text.split('\n').map(maskNext).join('\n');
}

/** `next` is the first character after the key, if its line has one. */
function whatIsBelow(key: string, next: string, inherits: boolean, isService: boolean): Below {
  if (!inherits && !isSecretKey(key)) return key === 'services' ? 'services' : undefined;
  if (next !== '' && next !== '{' && next !== '#') return 'text';
  return inherits || (NAMES_SECRETS.test(key) && !isService) ? 'entries' : 'value';
}

function maskLine(line: string, isAllSecret: boolean): string {
  const stars = (text: string): string => '*'.repeat(text.length);
  const flowStart = line.search(/(?<!\$)[{[]/);
  let result = '';
  for (const match of line.matchAll(KEY)) {
    const [written, key = ''] = match;
    if (match.index < result.length || !(isAllSecret || isSecretKey(key))) continue;
    const start = match.index + written.length;
    if (line.startsWith('{', start) && !holdsSecrets(key, line.slice(start, start + LOOKED_AT), isAllSecret))
      continue;
    const end = flowStart !== -1 && flowStart < start ? endOfFlowValue(line, start) : line.length;
    const value = line.slice(start, end);
    result += line.slice(result.length, start) + (isHarmless(value, key) ? value : stars(value));
  }
  return maskUrlPasswords(result + line.slice(result.length), stars);
}

function holdsSecrets(key: string, mapping: string, isAllSecret: boolean): boolean {
  if (mapping.trim() === '{' || WIRING.test(mapping)) return false;
  return isAllSecret || NAMES_SECRETS.test(key) || /\bvalue["']?\s*:/.test(mapping);
}

function isHarmless(value: string, key: string): boolean {
  if (value.length > LOOKED_AT) return false;
  return NAMES_ANOTHER_VALUE.test(value) || (REFERENCE.test(value) && !NAMES_ONE_SECRET.test(key));
}

/** Goes past the quotes or brackets that the value opens with, then on to the next key or closing bracket. */
function endOfFlowValue(line: string, start: number): number {
  let index = start;
  let depth = 0;
  let quote = '';
  do {
    const character = line.charAt(index++);
    if (quote === '"' && character === '\\') index++;
    else if (quote !== '') quote = character === quote ? '' : quote;
    else if (character === '"' || character === "'") quote = character;
    else if (character === '{' || character === '[') depth++;
    else if (character === '}' || character === ']') depth--;
  } while (index < line.length && (depth > 0 || quote !== ''));
  END_OF_FLOW_VALUE.lastIndex = index;
  return END_OF_FLOW_VALUE.exec(line)?.index ?? line.length;
}
