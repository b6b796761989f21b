import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import standaloneCode from 'ajv/dist/standalone/index.js';

const ID = '\0schema-validator';

/** Leaves out what only an editor needs: descriptions, and the branches for edits, which the loader unwraps first. */
function forLoading(key, value) {
  if (key === 'description' && typeof value === 'string') return undefined;
  return value?.if?.$ref === '#/definitions/edit' ? value.else : value;
}

/** Supplies the module that src/config/schema/schema-validator.d.ts declares, so no boot compiles the schema. */
export const schemaValidator = {
  name: 'schema-validator',
  resolveId: (specifier) => (specifier.endsWith('/schema-validator.js') ? ID : null),
  load(id) {
    if (id !== ID) return null;
    const ajv = new Ajv({
      allErrors: true,
      verbose: true,
      allowUnionTypes: true,
      strictTypes: false,
      strictNumbers: false,
      inlineRefs: false,
      messages: false,
      // Counting characters takes a helper, which would tie this chunk to the compiled runtime's. Ajv warns of the option.
      unicode: false,
      logger: false,
      keywords: ['patternErrorMessage'],
      code: { source: true, esm: true, lines: true },
    });
    const schema = JSON.parse(readFileSync('schemas/wirefile.schema.json', 'utf8'), forLoading);
    // ajv copies its list of errors at each failing $ref, which is quadratic in a config with many mistakes.
    const code = standaloneCode(ajv, ajv.compile(schema)).replaceAll('vErrors.concat(', 'append(vErrors, ');
    const append = 'function append(list, more) { for (const item of more) list.push(item); return list; }';
    return `${code}\n${append}`;
  },
};
