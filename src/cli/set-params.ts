import { childIn, followPath, splitPath } from '../data/key-path.js';
import { isPlainObject, mergeData } from '../data/plain-data.js';
import { UsageError } from './flags.js';

type SetFlag = readonly [path: string, value: unknown];

/** The `params` option, with each `--set` laid over it in turn. Paths stay whole: only the config knows its keys. */
export function withSetFlags(params: object | undefined, flags: readonly SetFlag[]): Record<string, unknown> {
  const merged = new Map<string, unknown>(Object.entries(params ?? {}));
  for (const [path, value] of flags) {
    const parts = splitPath(path);
    // Among `params` the longer path wins, and among flags the later one.
    for (const earlier of [...merged.keys()]) {
      const earlierParts = splitPath(earlier);
      if (earlier === path || parts.some((part, index) => part !== earlierParts[index])) continue;
      const { node, rest } = followPath(value, earlierParts.slice(parts.length), childIn);
      if (!isPlainObject(node) || (rest.length === 0 && !isPlainObject(merged.get(earlier))))
        merged.delete(earlier);
    }
    merged.set(path, mergeData(merged.get(path), value));
  }
  return Object.fromEntries(merged);
}

// The message never repeats the flag's value, which may be a password.
export function splitPair(pair: string, flag: string, example: string): [string, string] {
  const equals = pair.indexOf('=');
  if (equals < 1) throw new UsageError(`${flag} takes a name, "=" and a value, as in ${flag} ${example}.`);
  return [pair.slice(0, equals), pair.slice(equals + 1)];
}

export function parseSet(pair: string): SetFlag {
  const [path, text] = splitPair(pair, '--set', 'db.port=5432');
  if (splitPath(path.trim()).some((part) => part === '' || /[[\]]/.test(part))) {
    throw new UsageError(`--set takes a dotted path, such as db.port or hosts[0], and "${path}" is not one.`);
  }
  return [path.trim(), parseValue(path, text)];
}

function parseValue(path: string, text: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    // A long number is an id, and would be rounded.
    return typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER ? text : value;
  } catch {
    if (!/^[[{]/.test(text)) return text;
    const fix = `Write ${path}='["a", "b"]' for a list, or ${path}='"[text]"' for text.`;
    throw new UsageError(`The value for "${path}" starts like JSON, but is not JSON. ${fix}`);
  }
}
