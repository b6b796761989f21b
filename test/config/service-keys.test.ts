import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { keysWhere, SERVICE_KEYS } from '../../src/data/service-keys.js';

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const schema = JSON.parse(read('schemas/wirefile.schema.json'));
const described = schema.definitions.settings.properties;

/** Something that the schema of a key of each form must say. */
const SIGNS = {
  flag: '"type":"boolean"',
  text: /"type":"string"|#\/definitions\/text/,
  hook: '#/definitions/hook',
  hooks: '"items":{"$ref":"#/definitions/hook"}',
  id: '"else":{"$ref":"#/definitions/id"}',
  ids: '"items":{"$ref":"#/definitions/id"}',
  reference: '"pattern":"^@',
};

describe('the table of service keys', () => {
  it('has the keys that the JSON Schema has', () => {
    expect([...SERVICE_KEYS.keys()].sort()).toEqual(Object.keys(described).sort());
  });

  it('allows the keys in "defaults" that the JSON Schema allows', () => {
    const allowed = Object.keys(schema.properties.defaults.properties);
    expect(keysWhere(({ canBeDefault }) => canBeDefault).sort()).toEqual(allowed.sort());
  });

  it.each([...SERVICE_KEYS].filter(([, { form }]) => form in SIGNS))(
    'gives "%s" the form that the JSON Schema gives it',
    (key, { form }) => expect(JSON.stringify(described[key])).toMatch(SIGNS[form]),
  );

  it('has a description of each key in the JSON Schema, and a mention in the reference', () => {
    const reference = read('docs/reference/config.md');
    const keys = [...SERVICE_KEYS.keys()];
    expect(keys.filter((key) => !described[key]?.description)).toEqual([]);
    expect(keys.filter((key) => !new RegExp(`\`${key}[\`:]`).test(reference))).toEqual([]);
  });
});
