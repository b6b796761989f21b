import type { ErrorObject } from 'ajv';
import { copyData, mapValues } from '../../data/plain-data.js';
import type { Place } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import type { Evaluator } from '../evaluate/evaluator.js';
import { followValue } from '../evaluate/follow-value.js';
import type { Plan, ServiceDefinition, UserSchema, Evaluated, Value } from '../../plan/plan.js';
import { isScalar } from '../../plan/value.js';

/** A compiled `argsSchema` or `paramsSchema`, as ajv makes it. */
export interface Validator {
  (data: unknown): boolean;
  errors?: ErrorObject[] | null;
}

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
  for (const { path, problem } of violations(validate, args ?? empty, () => undefined)) {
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
    const params = followValue(plan.params, prefix)?.node;
    const resultOf = (leaf: Value): { value: Evaluated } | undefined => evaluator.resultOf(leaf);
    for (const { path, keys, problem, at } of violations(
      validate,
      params ?? { kind: 'map', entries: {} },
      resultOf,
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

interface Violation {
  path: string;
  /** The keys that lead to the value at fault. */
  keys: string[];
  problem: string;
  at: Place | undefined;
}

const COMBINATORS = new Set(['anyOf', 'oneOf', 'not', 'if', 'contains', 'enum', 'const', 'uniqueItems']);

// When no branch of a choice fits, the choice has an error of its own.
const ONE_BRANCH = /\/(anyOf|oneOf)\/\d+\//;

/** What is not known yet, such as a reference, counts as present and valid. */
function violations(
  validate: Validator,
  root: Value | Evaluated,
  resultOf: (leaf: Value) => { value: Evaluated } | undefined,
): Violation[] {
  const unchecked = new Set<string>();
  const secrets = new Set<string>();
  const places = new Map<string, Place | undefined>();
  const toData = (value: Value | Evaluated, pointer: string): unknown => {
    if (isScalar(value)) return value;
    if (Array.isArray(value)) return value.map((item, index) => toData(item, `${pointer}/${index}`));
    if (value.kind === 'map') {
      const entries: Record<string, Value | Evaluated> = value.entries;
      return mapValues(entries, (item, key) =>
        toData(item, `${pointer}/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`),
      );
    }
    if (value.kind === 'literal') {
      if (value.secret) secrets.add(pointer);
      return copyData(value.value);
    }
    if ('at' in value && !places.has(pointer)) places.set(pointer, value.at);
    const result = resultOf(value);
    if (result) return toData(result.value, pointer);
    unchecked.add(pointer);
    return null;
  };
  if (validate(toData(root, ''))) return [];

  const errors = validate.errors ?? [];
  const holdsUnchecked = new Set([...unchecked].flatMap(ancestry));
  for (const { keyword, instancePath } of errors) {
    if (COMBINATORS.has(keyword) && holdsUnchecked.has(instancePath)) unchecked.add(instancePath);
  }
  return errors
    .filter(
      ({ keyword, instancePath, schemaPath }) =>
        keyword !== 'if' &&
        !ONE_BRANCH.test(schemaPath) &&
        !ancestry(instancePath).some((p) => unchecked.has(p)),
    )
    .map(({ instancePath, message = 'is not valid', params }) => {
      const { additionalProperty, allowedValues } = params as Record<string, unknown>;
      const isSecret = ancestry(instancePath).some((pointer) => secrets.has(pointer));
      const detail = allowedValues ?? (isSecret ? undefined : additionalProperty);
      const keys = instancePath.split('/').slice(1);
      return {
        keys: typeof additionalProperty === 'string' ? [...keys, additionalProperty] : keys,
        path: instancePath.replace(/\/(\d+)(?=\/|$)/g, '[$1]').replaceAll('/', '.'),
        problem: detail === undefined ? message : `${message}: ${JSON.stringify(detail)}`,
        at: places.get(instancePath),
      };
    });
}

/** A JSON pointer and those above it. */
function ancestry(pointer: string): string[] {
  return pointer === '' ? [''] : [pointer, ...ancestry(pointer.slice(0, pointer.lastIndexOf('/')))];
}
