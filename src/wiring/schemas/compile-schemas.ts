import type { Options as AjvOptions } from 'ajv';
import type * as core from 'ajv/dist/core.js';
import { describeThrown } from '../../errors/wirefile-error.js';
import type { FindValidator, Validator } from './user-schemas.js';
import {
  mapDefinition,
  type Plan,
  type ServiceDefinition,
  type UserSchema,
  type Value,
} from '../../plan/plan.js';
import { type LeafOf, shapeToData } from '../../plan/value.js';

/** What the classes for each draft have in common. */
type Ajv = core.default;

/** Every `paramsSchema` and `argsSchema` in a plan, those of inline services too. */
export function listUserSchemas(plan: Plan): UserSchema[] {
  const schemas: UserSchema[] = [...(plan.paramsSchemas ?? [])];
  const visitValue = (value: Value): unknown =>
    shapeToData<LeafOf<Value>>(value, (leaf) => leaf.kind === 'inline' && visitService(leaf.service));
  const visitService = (service: ServiceDefinition): unknown => {
    if (service.argsSchema) schemas.push(service.argsSchema);
    return mapDefinition(service, visitValue);
  };
  visitValue(plan.params);
  plan.services.forEach(visitService);
  return schemas;
}

/** Loads ajv, and gives the instance for a schema's draft. With no `$schema`, that is draft 7. */
export function loadAjv(schemas: readonly UserSchema[], extra?: AjvOptions): (schema: object) => Ajv {
  const options = {
    allErrors: true,
    strictTypes: false,
    strictTuples: false,
    addUsedSchema: false,
    ...extra,
  };
  const draftOf = (schema: object): string =>
    /2019|2020/.exec(String((schema as { $schema?: unknown }).$schema))?.[0] ?? '7';
  const drafts = new Set(schemas.map(({ schema }) => draftOf(schema)));
  const instances = new Map<string, Ajv>([['7', new (require('ajv') as typeof import('ajv')).Ajv(options)]]);
  if (drafts.has('2019'))
    instances.set(
      '2019',
      new (require('ajv/dist/2019.js') as typeof import('ajv/dist/2019.js')).Ajv2019(options),
    );
  if (drafts.has('2020'))
    instances.set(
      '2020',
      new (require('ajv/dist/2020.js') as typeof import('ajv/dist/2020.js')).Ajv2020(options),
    );
  const formats = require('ajv-formats') as typeof import('ajv-formats').default;
  for (const ajv of instances.values()) formats.default(ajv);
  return (schema) => instances.get(draftOf(schema)) as Ajv;
}

/** Compiles a plan's schemas when they are first used. Most plans have none, and never load ajv's compiler. */
export function compileSchemas(plan: Plan): FindValidator {
  const schemas = listUserSchemas(plan);
  if (schemas.length === 0) return () => undefined;
  const ajvFor = loadAjv(schemas, { logger: false });
  const compiled = new Map<string, Validator>();
  return ({ schema, at }, report) => {
    try {
      if ('$async' in schema) throw new Error('"$async" is not supported');
      const key = JSON.stringify(schema);
      const validate = compiled.get(key) ?? ajvFor(schema).compile(schema);
      compiled.set(key, validate);
      return validate;
    } catch (error) {
      if (error instanceof EvalError) {
        const hint = 'Allow it, or use "wirefile compile", whose output carries the validators.';
        report.error('schema', at, 'This schema needs code generation, which this process forbids', hint);
      } else {
        report.error(
          'schema',
          at,
          `This is not a usable JSON Schema: ${describeThrown(error)}`,
          'Correct the schema.',
        );
      }
      return undefined;
    }
  };
}
