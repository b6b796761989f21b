import type { Options } from 'ajv';
import { describeThrown } from '../../errors/wirefile-error.js';
import type { SchemaCompiler } from './schema-compiler.js';
import type { FindValidator } from './user-schemas.js';
import type { AjvValidator, Validator } from './violations.js';
import {
  mapDefinition,
  type Plan,
  type ServiceDefinition,
  type UserSchema,
  type Value,
} from '../../plan/plan.js';
import { type LeafOf, shapeToData } from '../../plan/value.js';

const DRAFT_HINT = 'It is read as draft 7, unless its "$schema" names a later one.';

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

/** Loads ajv's compiler. */
export function loadSchemaCompiler(options?: Options): SchemaCompiler {
  return new (require('./schema-compiler.js') as typeof import('./schema-compiler.js')).SchemaCompiler(
    options,
  );
}

function compile(compiler: SchemaCompiler, schema: object): Validator {
  let lenient: AjvValidator | undefined;
  return Object.assign(compiler.compile(schema, 'exact').validate, {
    lenient: () => (lenient ??= compiler.compile(schema, 'lenient').validate),
  });
}

/** Compiles a plan's schemas when they are first used. Most plans have none, and never load ajv's compiler. */
export function compileSchemas(plan: Plan): FindValidator {
  const schemas = listUserSchemas(plan);
  if (schemas.length === 0) return () => undefined;
  const compiler = loadSchemaCompiler();
  const compiled = new Map<string, Validator>();
  return ({ schema, at }, report) => {
    try {
      const key = JSON.stringify(schema);
      const validate = compiled.get(key) ?? compile(compiler, schema);
      compiled.set(key, validate);
      return validate;
    } catch (error) {
      if (error instanceof EvalError) {
        const hint = 'Allow it, or use "wirefile compile", whose output carries the validators.';
        report.error('schema', at, 'This schema needs code generation, which this process forbids', hint);
      } else {
        const hint = '$schema' in schema ? 'Correct the schema.' : `Correct the schema. ${DRAFT_HINT}`;
        report.error('schema', at, `This is not a usable JSON Schema: ${describeThrown(error)}`, hint);
      }
      return undefined;
    }
  };
}
