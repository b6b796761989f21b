import type { Place } from '../../errors/diagnostic.js';
import { Report } from '../../errors/report.js';
import { Evaluator } from '../evaluate/evaluator.js';
import { entriesOf, followValue } from '../evaluate/follow-value.js';
import {
  type Evaluated,
  type Plan,
  type ServiceDefinition,
  type UserSchema,
  type Value,
} from '../../plan/plan.js';
import { isScalar } from '../../plan/value.js';
import { type Knowledge, type Validator, violations } from './violations.js';

export type { Validator };

/** Gives `undefined` for a schema that cannot be used, once it has reported why. */
export type FindValidator = (schema: UserSchema, report: Report) => Validator | undefined;

/** Where the config sets a param. A plan knows that only of `${…}`. */
export type PlaceOfParam = (keys: readonly string[]) => Place | undefined;

export function checkArgsSchema(
  service: ServiceDefinition<Evaluated>,
  find: FindValidator,
  report: Report,
): void {
  const { id, argsSchema, args, argsAt } = service;
  const validate = argsSchema && find(argsSchema, report);
  if (!validate || service.isBroken) return;
  const empty =
    (argsSchema.schema as { type?: unknown }).type === 'array' ? [] : { kind: 'map' as const, entries: {} };
  const knowledge: Knowledge = { resultOf: () => undefined, mayBeUnset: isOptionalVariable };
  for (const { path, problem } of violations(validate, args ?? empty, knowledge)) {
    const hint = 'Change the argument, or the "argsSchema".';
    report.error('schema', argsAt ?? argsSchema.at, `args${path} of "${id}" ${problem}`, hint);
  }
}

/** Checks plain params, and the expressions that have been evaluated so far. */
export function checkParamsSchemas(
  plan: Plan,
  evaluator: Evaluator,
  find: FindValidator,
  report: Report,
  placeOfParam?: PlaceOfParam,
): void {
  for (const schema of plan.paramsSchemas ?? []) {
    const validate = find(schema, report);
    if (!validate) continue;
    const { namespace } = schema;
    const prefix = namespace === '' ? [] : namespace.split('.');
    const params = namespace === '' ? topParams(plan) : followValue(plan.params, prefix)?.node;
    // An unused param may name another that is an optional variable. Mistakes on the way have been reported.
    const follower = new Evaluator(plan, undefined, new Report());
    const knowledge: Knowledge = {
      resultOf: (leaf) => evaluator.resultOf(leaf),
      mayBeUnset: (leaf) => isOptionalVariable(follower.measured(leaf)),
    };
    for (const { path, keys, problem, at } of violations(
      validate,
      params ?? { kind: 'map', entries: {} },
      knowledge,
    )) {
      const name = `params${namespace && `.${namespace}`}${path}`;
      const place = at ?? placeOfParam?.([...prefix, ...keys]) ?? schema.at;
      report.error(
        'schema',
        { ...place, path: place === schema.at ? place?.path : name },
        `${name} ${problem}`,
        'Change the param, or the "paramsSchema".',
      );
    }
  }
}

function isOptionalVariable(value: Value): boolean {
  const lookup = !isScalar(value) && !Array.isArray(value) && value.kind === 'unknown' ? value.of : value;
  return !isScalar(lookup) && !Array.isArray(lookup) && lookup.kind === 'env' && lookup.optional === true;
}

/** A module that is the entry file shares the top with the modules that it imports. Its schema is not about those. */
function topParams({ params, modules = [] }: Plan): Value {
  const entries = entriesOf(params);
  if (!entries || !modules.some(({ namespace }) => namespace === '')) return params;
  const isOwn = (key: string): boolean =>
    !modules.some(({ name, namespace }) => namespace === name && name === key);
  return { kind: 'map', entries: Object.fromEntries(Object.entries(entries).filter(([key]) => isOwn(key))) };
}
