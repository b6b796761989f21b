import type { Advice } from '../../errors/advice.js';
import type { DiagnosticCode } from '../../errors/diagnostic.js';
import type { Hint } from '../../errors/report.js';
import { quoteList, suggestSpelling } from '../../errors/suggest.js';
import type { Evaluated } from '../../plan/plan.js';
import { isScalar, type Lookup, type Template } from '../../plan/value.js';
import { CASTERS } from './casts.js';
import { variableKey } from './env-vars.js';
import { fromText, type Text } from './evaluated-text.js';
import type { OutsideValues } from './outside-values.js';

/** What the evaluator does for one `${env:…}`. */
export interface VariableSteps {
  /** The text of the default, or `undefined` if a part of it is unknown. */
  joinDefault(parts: Template): Text | undefined;
  /** Reports the misspelt params of a default that is not used. */
  checkDefault(parts: Template): void;
  checkSize(value: Evaluated): void;
  fail(code: DiagnosticCode, message: string, hint: Hint): Evaluated;
}

/** Works out a `${env:…}`: the variable or its `envSchema`'s output, then the default, then the cast. */
export function evaluateVariable(
  lookup: Lookup & { kind: 'env' },
  outside: OutsideValues,
  steps: VariableSteps,
): Evaluated {
  const { name, cast, fallback, optional } = lookup;
  const unknown: Evaluated = { kind: 'unknown', of: lookup };
  if (cast === 'set') return outside.hasVariable(name);
  const reading = readVariable(lookup, outside);
  if (!reading) return unknown;
  if ('value' in reading) return { kind: 'literal', value: reading.value, secret: true };

  const set = reading.text;
  if (optional && !set) return undefined;
  if (set === undefined && !fallback) {
    const hint = (): Advice => hintForUnset(lookup, outside);
    return steps.fail('missing-env', `The environment variable ${name} is not set`, hint);
  }
  const usesDefault = fallback && !set;
  if (fallback && !usesDefault) steps.checkDefault(fallback);
  const text = usesDefault ? steps.joinDefault(fallback) : { text: set ?? '', secret: true };
  if (!text || !cast) return fromText(text, unknown);

  const { parse, expected } = CASTERS[cast];
  const value = parse(text.text.trim());
  if (value === undefined) {
    const subject = usesDefault ? `The default for ${name}` : `The environment variable ${name}`;
    const problem = text.text === '' ? `is empty, and must be ${expected}` : `is not ${expected}`;
    return steps.fail('bad-value', `${subject} ${problem}`, 'Correct its value, or the cast.');
  }
  if (!text.secret) return isScalar(value) ? value : { kind: 'literal', value };
  steps.checkSize({ kind: 'literal', value });
  outside.secrets.add(value);
  return { kind: 'literal', value, secret: true };
}

function hintForUnset({ name, envSchema }: Lookup & { kind: 'env' }, outside: OutsideValues): Advice {
  const excused = envSchema === undefined ? undefined : outside.excusedVariables[envSchema];
  const otherwise = excused
    ? `Set it. The defaults of the "envSchema" do not apply while it refuses ${quoteList(excused)}. To get them, give each of those a valid value, even a dummy one.`
    : `Set it, or give a default: \${env:${name}:-default}.`;
  return suggestSpelling(name, Object.keys(outside.envVars), otherwise);
}

/** A variable is text, to which a default and a cast still apply, unless an `envSchema` has made another value of it. */
type VariableReading = { text: string | undefined } | { value: unknown };

/** What a `${env:…}` starts from. It gives `undefined` if that depends on an `envSchema` that has no output. */
function readVariable(lookup: Lookup & { kind: 'env' }, outside: OutsideValues): VariableReading | undefined {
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
