// @slow: it tries many random configs.
import { Ajv2020 } from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { loadPlan } from 'wirefile';

const COUNT = Number(process.env.PROPERTY_RUNS ?? 80);
const SEED = Number(process.env.PROPERTY_SEED ?? 12);
const UNKNOWN = '@known';
const KEYS = ['a', 'b', 'c'];
const VALUES = [0, 1, 'x', null, [], [0], ['x', 'x'], {}, { a: 0 }, { b: 'x' }];

const key = fc.constantFrom(...KEYS);
const known = fc.constantFrom(...VALUES);
const mappingOf = (value) => fc.dictionary(key, value, { noNullPrototype: true });

function dataOf(leaf) {
  const containerOf = (item) => fc.oneof(mappingOf(item), fc.array(item, { maxLength: 3 }));
  return containerOf(fc.oneof(leaf, leaf, containerOf(leaf)));
}

const plainKeyword = fc.oneof(
  fc.record({ type: fc.constantFrom('integer', 'string', 'object', 'array') }),
  fc.record({ required: fc.uniqueArray(key, { maxLength: 2 }) }),
  fc.constantFrom({ minimum: 1 }, { minItems: 2 }, { maxProperties: 1 }, { uniqueItems: true }),
  fc.record({ const: known }),
  fc.record({ enum: fc.subarray(VALUES, { minLength: 1, maxLength: 4 }) }),
);

/** `inner` is for the parts of the data, and `same` for the data itself. */
const structureOf = (inner, same) => [
  fc.record({ properties: mappingOf(inner) }),
  fc.record({ properties: mappingOf(inner), additionalProperties: inner }),
  fc.record({ items: inner }),
  fc.record({ prefixItems: fc.array(inner, { minLength: 1, maxLength: 2 }) }),
  fc.record({ allOf: fc.array(same, { minLength: 1, maxLength: 2 }) }),
  fc.record({ dependentSchemas: mappingOf(same) }),
];

const combinatorsOf = (schema) => [
  fc.record({ anyOf: fc.array(schema, { minLength: 1, maxLength: 3 }) }),
  fc.record({ oneOf: fc.array(schema, { minLength: 1, maxLength: 3 }) }),
  fc.record({ not: schema }),
  fc.record({ if: schema, then: schema, else: schema }),
  fc.record({ contains: schema, maxContains: fc.constantFrom(1, 9) }),
  fc.record({ oneOf: fc.array(schema, { minLength: 1, maxLength: 2 }), unevaluatedProperties: schema }),
  fc.record({ if: schema, then: schema, else: schema, unevaluatedProperties: fc.constant(false) }),
];

function schemaOf(depth, withCombinators, leaf = plainKeyword) {
  if (depth === 0) return leaf;
  const inner = schemaOf(depth - 1, withCombinators, leaf);
  const keyword = fc.oneof(
    leaf,
    ...structureOf(inner, inner),
    ...(withCombinators ? combinatorsOf(inner) : []),
  );
  return fc.array(keyword, { minLength: 1, maxLength: 2 }).map((parts) => Object.assign({}, ...parts));
}

/** With a `$ref` to a definition, which may itself refer to the root for its items. */
const anySchema = fc
  .tuple(
    schemaOf(3, true, fc.oneof({ weight: 6, arbitrary: plainKeyword }, fc.constant({ $ref: '#/$defs/one' }))),
    schemaOf(1, true),
    fc.boolean(),
  )
  .map(([root, one, recurs]) => ({
    ...root,
    $defs: { one: recurs ? { ...one, items: { $ref: '#' } } : one },
  }));

/** Every way to fill the unknown values in from `VALUES`. */
function fillings(data) {
  if (data === UNKNOWN) return VALUES;
  if (typeof data !== 'object' || data === null) return [data];
  return Object.entries(data).reduce(
    (wholes, [name, item]) =>
      wholes.flatMap((whole) =>
        fillings(item).map((filled) =>
          Array.isArray(whole) ? [...whole, filled] : { ...whole, [name]: filled },
        ),
      ),
    [Array.isArray(data) ? [] : {}],
  );
}

const unknownsIn = (data) => JSON.stringify(data).split(UNKNOWN).length - 1;
const partlyKnown = dataOf(fc.oneof(known, fc.constant(UNKNOWN))).filter((data) =>
  [1, 2, 3].includes(unknownsIn(data)),
);

const ajv = new Ajv2020({ strict: false, allErrors: true });
function oracleOf(schema) {
  const validate = ajv.compile(schema);
  ajv.removeSchema();
  return validate;
}

/** Each schema with each of its data, and whether we refuse that. One config holds them all, since ajv is slow to load. */
async function judge(schemas, data) {
  const cases = fc
    .sample(fc.tuple(schemas, fc.array(data, { minLength: 8, maxLength: 8 })), { seed: SEED, numRuns: COUNT })
    .flatMap(([schema, all]) => {
      const validate = oracleOf(schema);
      return all.map((args) => ({ schema, args, validate }));
    });
  const $schema = 'https://json-schema.org/draft/2020-12/schema';
  const services = cases.map(({ schema, args }, index) => [
    `s${index}`,
    { target: Object, args, argsSchema: { $schema, ...schema } },
  ]);
  const { diagnostics = [] } = await loadPlan({
    services: { known: { value: 1 }, ...Object.fromEntries(services) },
  }).catch((error) => error);
  expect(diagnostics.filter(({ message }) => !message.startsWith('args'))).toEqual([]);
  const refused = new Set(diagnostics.map(({ path }) => path.split('.')[1]));
  // Both outcomes are common, or the properties would hold for nothing.
  expect(refused.size / cases.length).toBeGreaterThan(0.1);
  expect(refused.size / cases.length).toBeLessThan(0.9);
  return cases.map((one, index) => ({ ...one, isRefused: refused.has(`s${index}`) }));
}

const shown = (cases) => cases.slice(0, 3).map(({ schema, args }) => JSON.stringify({ schema, args }));

describe('a user schema, beside ajv itself', () => {
  it('gives the same verdict on known data', async () => {
    const cases = await judge(anySchema, dataOf(known));
    expect(shown(cases.filter(({ args, validate, isRefused }) => validate(args) === isRefused))).toEqual([]);
  });

  it('refuses nothing that could still turn out valid', async () => {
    const cases = await judge(anySchema, partlyKnown);
    expect(
      shown(
        cases.filter(
          ({ args, validate, isRefused }) => isRefused && fillings(args).some((data) => validate(data)),
        ),
      ),
    ).toEqual([]);
  });

  it('refuses a mistake that is there however the unknowns turn out, whatever combinators stand beside it', async () => {
    const schemas = fc
      .tuple(schemaOf(2, false), schemaOf(2, true))
      .map(([plain, other]) => ({ allOf: [plain, other] }));
    const cases = await judge(schemas, partlyKnown);
    // Errors at an unknown value itself are left out: `VALUES` is too small to tell that nothing would fit there.
    const isCertain =
      (args) =>
      ({ instancePath, schemaPath }) =>
        schemaPath.startsWith('#/allOf/0/') &&
        instancePath
          .split('/')
          .slice(1)
          .reduce((data, name) => (data === UNKNOWN ? data : data[name]), args) !== UNKNOWN;
    const alwaysFails = ({ args, validate }) =>
      fillings(args)
        .map((data) =>
          validate(data)
            ? []
            : validate.errors.filter(isCertain(args)).map((error) => error.schemaPath + error.instancePath),
        )
        .reduce((shared, errors) => shared.filter((error) => errors.includes(error))).length > 0;
    expect(shown(cases.filter((one) => !one.isRefused && alwaysFails(one)))).toEqual([]);
  });
});
