// @slow: it compiles many schemas.
import { describe, expect, it } from 'vitest';
import { createContainer, loadPlan } from 'wirefile';
import { compiled } from '../support/compiled.js';
import { failureOf } from '../support/errors.js';

const configOf = (argsSchema, args) => ({
  services: { db: { value: 1 }, it: { target: 'global#Object', argsSchema, args } },
});

/** The messages that a config gets. */
const problemsOf = (config, load = (source) => createContainer(source, { envVars: {} })) =>
  load(config).then(
    () => [],
    (error) => error.diagnostics.map(({ message }) => message.replace(' of "it"', '')),
  );

const port = { type: 'integer' };
const urlOrHost = { properties: { port }, oneOf: [{ required: ['url'] }, { required: ['host'] }] };

describe('an unknown value', () => {
  it.each([
    [
      urlOrHost,
      { port: 'abc', db: '@db' },
      ['args must match exactly one schema in oneOf', 'args.port must be integer'],
    ],
    [urlOrHost, { url: '@db', host: '@db' }, ['args must match exactly one schema in oneOf']],
    [urlOrHost, { url: '@db', port: '@db' }, []],
    [
      { anyOf: [{ properties: { db: port, port } }, { required: ['url'] }] },
      { db: '@db', port: 'abc' },
      ['args must match a schema in anyOf'],
    ],
    [
      { oneOf: [{ properties: { db: port } }, { properties: { db: { type: 'string' } } }] },
      { db: '@db' },
      [],
    ],
    [
      { not: { properties: { db: port } }, properties: { port } },
      { db: '@db', port: 'abc' },
      ['args.port must be integer'],
    ],
    [{ if: { properties: { db: port } }, then: { required: ['url'] } }, { db: '@db' }, []],
    [
      { if: { required: ['db'] }, then: { required: ['url'] } },
      { db: '@db' },
      ["args must have required property 'url'"],
    ],
    [{ properties: { db: false } }, { db: '@db' }, ['args.db boolean schema is false']],
    [{ const: [1, 2] }, [1, '@db'], []],
    [{ const: [1, 2] }, [3, '@db'], ['args must be equal to constant']],
    [{ uniqueItems: true }, ['@db', '@db'], []],
  ])('excuses only what depends on it: %j with %j', async (schema, args, expected) => {
    expect(await problemsOf(configOf(schema, args))).toEqual(expected);
  });

  it('may be left out if it is an optional variable', async () => {
    const args = { url: '${env?:URL}', host: '${env?:HOST}' };
    expect(await problemsOf(configOf(urlOrHost, args), loadPlan)).toEqual([]);
    expect(await problemsOf(configOf(urlOrHost, { ...args, port: 'abc' }), loadPlan)).toEqual([
      'args.port must be integer',
    ]);
    expect(await problemsOf(configOf(urlOrHost, args))).toEqual([
      'args must match exactly one schema in oneOf',
    ]);
    expect(
      await problemsOf({
        paramsSchema: urlOrHost,
        params: { url: 'u', host: '${other}', other: '${env?:HOST}' },
      }),
    ).toEqual([]);
  });

  it('is treated the same by a compiled module, which has every format', async () => {
    const schema = {
      ...urlOrHost,
      properties: { port, url: { format: 'iri' }, db: { enum: [[1]] }, next: { $ref: '#' } },
    };
    const args = {
      url: '${env:URL}',
      port: '${env.json:PORT}',
      db: '@db',
      next: { host: '@db', port: '@db' },
    };
    const { load } = await compiled({ 'services.yaml': JSON.stringify(configOf(schema, args)) });
    expect(await problemsOf({ envVars: { URL: 'http://bücher.test/ä', PORT: '1' } }, load)).toEqual([]);
    expect(await problemsOf({ envVars: { URL: 'no iri', PORT: '"abc"' } }, load)).toEqual([
      'args.port must be integer',
      'args.url must match format "iri"',
    ]);
  });

  it('excuses no more in a compiled module than in a config', async () => {
    const schema = {
      properties: { port, id: { format: 'cuid', pattern: '^c' } },
      oneOf: [{ properties: { db: { type: 'string' } } }, { properties: { db: { type: 'object' } } }],
      'x-note': 1,
    };
    const config = configOf(schema, { port: '${env.json:PORT}', db: '@db', id: 'c1' });
    const { load } = await compiled({ 'services.yaml': JSON.stringify(config) });
    expect(await problemsOf({ envVars: { PORT: '1' } }, load)).toEqual([]);
    expect(await problemsOf({ envVars: { PORT: '"abc"' } }, load)).toEqual(['args.port must be integer']);
  });
});

describe('a schema', () => {
  it.each([
    [
      {
        properties: {
          replica: { anyOf: [{ properties: { port } }, { type: 'null' }] },
          a: { $ref: '#/properties/replica/anyOf/0' },
        },
      },
    ],
    [{ properties: { port, a: { $ref: '#' } } }],
    [{ discriminator: { propertyName: 'kind' }, properties: { a: { properties: { port } } } }],
    [{ $defs: { db: { $anchor: 'db', properties: { port } } }, properties: { a: { $ref: '#db' } } }],
    [{ 'x-ui.order': 1, properties: { a: { markdownDescription: '*a*', 'x-b': {}, properties: { port } } } }],
    [{ properties: { a: { properties: { port } } }, patternProperties: { '^a': { type: 'object' } } }],
    ...[
      'http://json-schema.org/draft-06/schema#',
      'https://json-schema.org/draft-07/schema',
      'http://json-schema.org/schema#',
      'http://json-schema.org/draft/2019-09/schema#',
    ].map(($schema) => [{ $schema, properties: { a: { properties: { port } } } }]),
  ])('may be %j', async (schema) => {
    expect(await problemsOf(configOf(schema, { a: { port: 1 } }))).toEqual([]);
    expect(await problemsOf(configOf(schema, { a: { port: 'abc' } }))).toEqual([
      'args.a.port must be integer',
    ]);
  });

  it.each([
    [{ format: 'iri' }, 'https://例え.test/パス', '/パス'],
    [{ format: 'iri-reference' }, '/パス', 'a b'],
    [{ format: 'idn-hostname' }, 'bücher.test', 'bücher.test/a'],
    [{ format: 'idn-email' }, 'jörg@bücher.test', 'jörg'],
    [{ format: 'cuid', pattern: '^c' }, 'c1', 'x'],
  ])('checks %j', async (item, good, bad) => {
    expect(await problemsOf(configOf({ items: item }, [good, bad]))).toEqual([
      expect.stringContaining('args[1] must match'),
    ]);
  });

  it('stands alone, whatever its $id', async () => {
    const service = (type, arg) => ({
      target: Array,
      args: [arg],
      argsSchema: { $id: 'urn:a:b', items: { type } },
    });
    expect(await problemsOf({ services: { a: service('string', 'a'), b: service('integer', 1) } })).toEqual(
      [],
    );
  });

  it.each([
    [{ $schema: 'http://json-schema.org/draft-04/schema#' }, /draft-04.*6, 7, 2019-09 and 2020-12/],
    [{ prefixItems: [port] }, /"prefixItems".*read as draft 7/s],
    [{ items: { format: 'emial' } }, /unknown format "emial"/],
  ])('may not be %j', async (schema, message) => {
    expect((await failureOf(createContainer(configOf(schema, [])))).message).toMatch(message);
  });

  it('fills in no default', async () => {
    const container = await createContainer(configOf({ properties: { port: { default: 1 } } }, { a: 1 }));
    expect(container.get('it')).toEqual({ a: 1 });
  });
});
