import { createRequire } from 'node:module';
import { getOwn } from '../../data/plain-data.js';

/** As much of JSON Schema as our own schema uses to describe keys. */
interface Schema {
  $ref?: string;
  description?: string;
  definitions?: Record<string, Schema>;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  items?: Schema;
  allOf?: Schema[];
  anyOf?: Schema[];
  then?: Schema;
  else?: Schema;
  type?: string | string[];
  enum?: unknown[];
  examples?: unknown[];
}

const ROOT = createRequire(import.meta.url)('../schemas/wirefile.schema.json') as Schema;

/** A schema, and all that it may stand for. */
function branchesOf(schema: Schema): Schema[] {
  const referred = ROOT.definitions?.[schema.$ref?.split('/').at(-1) ?? ''];
  const inner = [referred, schema.then, schema.else, ...(schema.allOf ?? []), ...(schema.anyOf ?? [])];
  return [schema, ...inner.flatMap((branch) => (branch ? branchesOf(branch) : []))];
}

function schemasAt(keys: readonly (string | number)[]): Schema[] {
  const step = ({ items, properties = {}, additionalProperties }: Schema, key: string | number): Schema[] => {
    const inner = typeof key === 'number' ? items : (getOwn(properties, key) ?? additionalProperties);
    return typeof inner === 'object' ? branchesOf(inner) : [];
  };
  return keys.reduce((schemas, key) => [...new Set(schemas.flatMap((one) => step(one, key)))], [ROOT]);
}

/** The keys that the format has for the mapping at `keys`, with their descriptions. */
export function keysAt(keys: readonly (string | number)[]): Map<string, string | undefined> {
  const entries = schemasAt(keys).flatMap(({ properties = {} }) => Object.entries(properties));
  const describe = (schema: Schema): string | undefined =>
    branchesOf(schema).find(({ description }) => description)?.description;
  return new Map(entries.map(([key, schema]) => [key, describe(schema)]));
}

/** The values that the format lists for `keys`, such as the scopes. */
export function choicesAt(keys: readonly (string | number)[]): unknown[] {
  return schemasAt(keys).flatMap((schema) => {
    if (schema.type === 'boolean') return [true, false];
    return schema.enum ?? (keys.at(-1) === 'scope' ? (schema.examples ?? []) : []);
  });
}
