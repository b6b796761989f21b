import type { Report } from '../../errors/report.js';
import { loadSchemaCompiler } from '../../wiring/schemas/compile-schemas.js';
import type { SchemaCompiler } from '../../wiring/schemas/schema-compiler.js';
import type { UserSchema } from '../../plan/plan.js';

/** What ajv's code requires, and its name in `VALIDATOR_HELPERS`. A quote inside a schema's text is escaped. */
const HELPERS = [
  ['require("ajv/dist/runtime/equal").default', 'helpers.equal'],
  ['require("ajv/dist/runtime/ucs2length").default', 'helpers.ucs2length'],
  ['require("ajv-formats/dist/formats").fullFormats', 'helpers.formats'],
] as const;

const EXPORTS = /^"use strict";module\.exports = (\w+);module\.exports\.default = \1;/;

// Ajv puts a schema's `$id` in a comment, which a `*/` in it would end.
const withoutIds = (code: string): string => code.replace(/\/\*# sourceURL="(?:[^"\\]|\\.)*" \*\//g, '');

export interface Validators {
  /** Each is a one-line function from the helpers to a validator. */
  sources: string[];
  indexOf(schema: UserSchema): number | undefined;
}

/** Generates the code of a plan's schemas, once for equal ones. The schemas must have passed `compileSchemas`. */
export function generateValidators(schemas: readonly UserSchema[], report: Report): Validators {
  const sources: string[] = [];
  const indexes = new Map<string, number>();
  const validators: Validators = { sources, indexOf: ({ schema }) => indexes.get(JSON.stringify(schema)) };
  if (schemas.length === 0) return validators;

  const compiler = loadSchemaCompiler({ code: { source: true, process: withoutIds } });
  for (const { schema, at } of schemas) {
    const key = JSON.stringify(schema);
    if (indexes.has(key)) continue;
    const [exact, lenient] = [generate(compiler, schema, 'exact'), generate(compiler, schema, 'lenient')];
    if (!exact || !lenient) {
      const hint = 'Use only standard JSON Schema keywords in it, and no "$async".';
      report.error('schema', at, 'This schema cannot be compiled', hint);
      continue;
    }
    const body = `${exact.code}${exact.name}.lenient = () => { ${lenient.code}return ${lenient.name} }; return ${exact.name};`;
    const parameter = exact.usesHelpers || lenient.usesHelpers ? 'helpers' : '';
    indexes.set(key, sources.push(`(${parameter}) => { ${body} }`) - 1);
  }
  return validators;
}

/** Statements that declare the validator `name`, or `undefined` if they would need more of ajv than the helpers. */
function generate(
  compiler: SchemaCompiler,
  schema: object,
  mode: 'exact' | 'lenient',
): { code: string; name: string; usesHelpers: boolean } | undefined {
  const generated = withoutIds(compiler.toSource(schema, mode));
  const code = HELPERS.reduce((text, [required, helper]) => text.replaceAll(required, helper), generated);
  const [exports, name] = EXPORTS.exec(code) ?? [];
  if (exports === undefined || name === undefined || code.includes('require("ajv')) return undefined;
  return { code: code.slice(exports.length), name, usesHelpers: code !== generated };
}
