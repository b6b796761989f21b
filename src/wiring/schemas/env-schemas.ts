import { getOwn, isObjectLike, mapValues } from '../../data/plain-data.js';
import { isPromise } from '../../data/promises.js';
import { waitFor, type Waiting } from '../../data/waiting.js';
import type { Place } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { suggestSpelling } from '../../errors/suggest.js';
import { describeThrown } from '../../errors/wirefile-error.js';
import type { EnvSchema, Plan, ServiceDefinition } from '../../plan/plan.js';
import { MissingExport } from '../../targets/load/pick-export.js';
import type { Registry } from '../../targets/load/registry.js';
import type { Target } from '../../targets/target.js';
import type { EnvVars } from '../evaluate/env-vars.js';
import { variablesReadBy } from '../evaluate/list-variables.js';
import type { OutsideValues } from '../evaluate/outside-values.js';
import {
  isStandardSchema,
  type SchemaIssue,
  type SchemaVerdict,
  variableOf,
  withoutValues,
} from './standard-schema.js';

const SCHEMA_HINT =
  'Name a schema of an object, such as z.object({ … }) from zod or v.object({ … }) from Valibot.';

/** Wires the plan with a report that is thrown away, and gives the services that `only` and `values` left out. */
export type Rehearse = () => Waiting<readonly ServiceDefinition[]>;

/**
 * Gives the variables to each `envSchema`, and keeps the outputs in `outside` for `${env:…}` to read.
 * A schema that fails has no output. Its variables are then unknown, so that its issues are all that is reported of them.
 */
export function* applyEnvSchemas(
  plan: Plan,
  outside: OutsideValues,
  report: Report,
  rehearse?: Rehearse,
): Waiting<void> {
  const { envVars, registry, schemaOutputs: outputs } = outside;
  const failed: { index: number; at: Place | undefined; issues: readonly SchemaIssue[] }[] = [];
  for (const [index, schema] of (plan.envSchemas ?? []).entries()) {
    const verdict = registry && (yield* validate(schema, envVars, registry, report));
    outputs[index] = verdict?.issues ? {} : (verdict?.value as object | undefined);
    if (verdict?.issues) failed.push({ index, at: schema.at, issues: verdict.issues });
  }
  if (failed.length === 0) return;

  // A failed schema's output is still empty here, so the rehearsal reads its variables as if there were no schema.
  const leftOut = variablesReadBy(rehearse ? yield* rehearse() : [], plan);
  const isExcused = (name: string | undefined): boolean =>
    name !== undefined &&
    (leftOut.has(name) || plan.trimmedVariables?.includes(name) === true) &&
    !outside.variablesRead.has(name);
  const places = variablesReadBy(plan.services, plan);
  for (const { index, at, issues } of failed) {
    for (const issue of issues) {
      const name = variableOf(issue);
      if (isExcused(name)) continue;
      outputs[index] = undefined;
      reportIssue(issue, (name === undefined ? undefined : places.get(name)) ?? at, envVars, report);
    }
    outside.excusedVariables[index] = [...new Set(issues.flatMap((issue) => variableOf(issue) ?? []))];
  }
}

/** If the schema cannot be imported or run, this reports why and gives `undefined`. */
function* validate(
  { target, at }: EnvSchema,
  envVars: EnvVars,
  registry: Registry,
  report: Report,
): Waiting<SchemaVerdict | undefined> {
  const schema = target && (yield* importSchema(target, at, envVars, registry, report));
  if (!schema) return undefined;
  if (!isStandardSchema(schema.value)) {
    const isAbsent = target.kind === 'named' && schema.value === undefined;
    if (isAbsent)
      report.error('unknown-target', at, `"${target.text}" is not in the "targets" option`, 'Add it.');
    else report.error('bad-value', at, `${target.text} is not a Standard Schema`, SCHEMA_HINT);
    return undefined;
  }
  const refuse = (thrown: unknown): undefined => {
    const message = `${target.text} threw: ${withoutValues(describeThrown(thrown), envVars)}`;
    report.error('bad-value', at, message, 'Have it report an issue, and not throw.');
  };
  let answer: SchemaVerdict | Promise<SchemaVerdict>;
  try {
    answer = schema.value['~standard'].validate(mapValues(envVars, String));
  } catch (thrown) {
    refuse(thrown);
    return undefined;
  }
  const settled = isPromise(answer) && answer.catch(refuse);
  const verdict = settled
    ? yield* waitFor(`The async "envSchema" ${target.text}`, () => settled, 'Take its async steps out.')
    : (answer as SchemaVerdict);
  if (!verdict || verdict.issues?.length || isObjectLike(verdict.value)) return verdict;
  report.error('bad-value', at, `${target.text} does not give an object of variables`, SCHEMA_HINT);
  return undefined;
}

function* importSchema(
  target: Target,
  at: Place | undefined,
  envVars: EnvVars,
  registry: Registry,
  report: Report,
): Waiting<{ value: unknown } | undefined> {
  const refuse = (thrown: unknown): undefined => {
    if (thrown instanceof MissingExport) {
      report.error('unknown-target', at, thrown.problem, thrown.hint);
      return;
    }
    const [reason = '', ...advice] = withoutValues(registry.explain(target, thrown), envVars).split('\n');
    const hint =
      advice.join('\n').trim() ||
      'Correct the module. It should only declare the schema, and leave parsing to wirefile.';
    report.error('unknown-target', at, `${target.text} could not be imported: ${reason}`, hint);
  };
  try {
    const found = registry.get(target);
    if (found) return found;
  } catch (thrown) {
    refuse(thrown);
    return undefined;
  }
  const what = `The import of ${target.text}`;
  return yield* waitFor(what, () => registry.getAsync(target).catch(refuse), registry.whyAsync(target));
}

/** An unset variable has the code that it has without a schema, so that `check` treats it in the same way. */
function reportIssue(issue: SchemaIssue, at: Place | undefined, envVars: EnvVars, report: Report): void {
  const name = variableOf(issue);
  const problem = withoutValues(issue.message, envVars, name);
  if (name === undefined) {
    report.error(
      'bad-value',
      at,
      `The environment variables do not meet "envSchema": ${problem}`,
      'Correct them, or the schema.',
    );
  } else if (getOwn(envVars, name) === undefined) {
    const otherwise = `Set it, or give it a default in the "envSchema", which says: ${problem}`;
    report.error('missing-env', at, `The environment variable ${name} is not set`, () =>
      suggestSpelling(name, Object.keys(envVars), otherwise),
    );
  } else {
    report.error(
      'bad-value',
      at,
      `The environment variable ${name} does not meet "envSchema": ${problem}`,
      'Correct its value, or the schema.',
    );
  }
}
