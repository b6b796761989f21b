// Standard Schema is the interface that zod, Valibot and ArkType share: see https://standardschema.dev.
import { getOwn, isObjectLike } from '../../data/plain-data.js';
import { Secrets } from '../../errors/secrets.js';
import type { EnvVars } from '../evaluate/env-vars.js';

export interface SchemaIssue {
  message: string;
  path?: readonly (PropertyKey | { key: PropertyKey })[];
}

export interface SchemaVerdict {
  value?: unknown;
  issues?: readonly SchemaIssue[];
}

export interface StandardSchema {
  '~standard': { validate(input: unknown): SchemaVerdict | Promise<SchemaVerdict> };
}

export function isStandardSchema(value: unknown): value is StandardSchema {
  const standard = isObjectLike(value) ? value['~standard'] : undefined;
  return isObjectLike(standard) && typeof standard.validate === 'function';
}

/** The variable that an issue is about. A rule about several variables may name none. */
export function variableOf({ path = [] }: SchemaIssue): string | undefined {
  const [first] = path;
  return first === undefined ? undefined : String(typeof first === 'object' ? first.key : first);
}

/** Valibot and ArkType end a message with what they were given, which may be a part or a transform of the value. */
const QUOTES_INPUT = /(,? but received |: Received | \(was ).*$/s;

/** `JSON.parse` quotes the part of its input that is near the mistake. */
const QUOTES_JSON = /(Unexpected token .*?, )?(\.\.\.)?".*"(\.\.\.)? is not valid JSON/s;

/** Shorter values of other variables, such as "1" or "true", would garble a message, and are no secrets. */
const SHORTEST_SECRET = 6;

/** What a schema said, with no variable's value in it. `name` is the variable that it is about, if that is known. */
export function withoutValues(message: string, envVars: EnvVars, name?: string): string {
  const secrets = new Secrets();
  // PWD and HOME are no secrets either, and masking them would hide the path of a file that the message names.
  const cwd = process.cwd();
  for (const text of Object.values(envVars).map(String))
    if (text.length >= SHORTEST_SECRET && !cwd.startsWith(text)) secrets.add(text);
  const own = name === undefined ? undefined : getOwn(envVars, name);
  secrets.add(own);
  // A message may show the value as JSON, or after a step that changed its letter case.
  if (typeof own === 'string')
    secrets.add([JSON.stringify(own).slice(1, -1), own.toLowerCase(), own.toUpperCase()]);
  return secrets.redact(
    message.replace(QUOTES_JSON, 'The value is not valid JSON').replace(QUOTES_INPUT, ''),
  );
}
