import type { Lookup } from '../../plan/value.js';
import { variableKey } from './env-vars.js';
import type { OutsideValues } from './outside-values.js';

/** A variable is text, to which a default and a cast still apply, unless an `envSchema` has made another value of it. */
export type VariableReading = { text: string | undefined } | { value: unknown };

/** What a `${env:…}` starts from. It gives `undefined` if that depends on an `envSchema` that has no output. */
export function readVariable(
  lookup: Lookup & { kind: 'env' },
  outside: OutsideValues,
): VariableReading | undefined {
  const { name, cast, fallback, optional, envSchema } = lookup;
  const text = outside.variable(name);
  if (envSchema === undefined) return { text };
  const output = outside.schemaOutputs[envSchema] as Record<string, unknown> | undefined;
  if (!output) return undefined;
  const key = [name, variableKey(name)].find((one) => Object.hasOwn(output, one));
  if (key === undefined) return { text };

  const value = output[key];
  outside.secrets.add(value);
  if (typeof value === 'string' || (value === undefined && (fallback ?? optional))) return { text: value };
  const fitsCast = cast === undefined || cast === 'json' || (cast === 'list' && Array.isArray(value));
  // eslint-disable-next-line @typescript-eslint/no-base-to-string -- the cast then refuses an object's text
  return fitsCast || value === undefined ? { value } : { text: String(value) };
}
