import { describe, expect, it } from 'vitest';
import { createContainer, loadPlan } from 'wirefile';
import { captureWarnings, containerOfFiles, onlyDiagnostic, targets } from '../support/config.js';
import { containerOf } from '../support/errors.js';
import { project } from '../support/project.js';

const config = (services, scopes = '{ tenant: { key: tenantId, max: 9 }, credentials: {} }') => `
scopes: ${scopes}
services:
  tenantId: { provided: true, scope: request }
  user: { provided: true, scope: request }
  db: { target: echo, args: ['@tenantId'], scope: tenant }
  ${services.replaceAll('; ', '\n  ')}`;

describe('a captive service', () => {
  it.each([
    ["a: { value: ['@db'] }", /singleton "a" would keep one tenant's "db" for ever: a → db$/],
    ["a: { value: ['@b'] }; b: '@db'", /a → b → db$/],
    ['a: { value: { $lazyAsync: db, as: promise } }', /singleton "a"/],
    [
      "a: { value: ['@user'], scope: tenant }",
      /"a" is shared in the scope "tenant", and would keep one request's "user"/,
    ],
    [
      "a: { value: ['@b'], scope: tenant }; b: { value: ['@tenantId', '@db', '@user'], scope: transient }",
      /a → b → user$/,
    ],
    ["a: { value: ['@db'], scope: credentials }", /one tenant's "db"/],
    ["a: { value: ['@tenantId'], scope: credentials }", /one request's "tenantId"/],
    ['a: { value: { $lazyAsync: user, as: promise }, scope: tenant }', /one request's "user"/],
    ["a: { target: echo, policy: { fallback: '@user' }, scope: tenant }", /one request's "user"/],
    ["a: { value: 1, scope: request, outsideScope: '@db' }", /needs a scope too/],
  ])('is refused in %s', async (services, message) => {
    expect(await onlyDiagnostic(config(services), { targets })).toMatchObject({
      code: 'captive',
      message: expect.stringMatching(message),
    });
  });

  it('is not the key, a singleton, a sibling, or a transient that needs only those', async () => {
    const services =
      "one: { value: 1 }; b: { value: ['@tenantId', '@one', '@db'], scope: transient }; a: { value: ['@b'], scope: tenant }";
    const container = await containerOf(config(services), { targets });
    expect(await container.runInScope({ tenantId: 't' }, () => container.get('a'))).toEqual([
      ['t', 1, ['t']],
    ]);
  });
});

it.each([
  ['a: { value: 1, scope: tennant }', undefined, 'schema', /Did you mean "tenant"/],
  ['a: { value: 1, scope: Tenant, abstract: true }', undefined, 'schema', /Did you mean "tenant"/],
  ['a: { value: 1, scope: tenant, eager: true }', undefined, 'schema', /its scope is tenant/],
  ['a: { value: 1, scope: tenant, onSuccess: commit }', undefined, 'schema', /not a request service/],
  ['', '{ tenant: { key: tenantid, max: 1 } }', 'unknown-service', /Did you mean "tenantId"/],
  ['', "{ tenant: { key: '@tenantId', max: 1 } }", 'schema', /without "@"/],
  ['one: { value: 1 }', '{ tenant: { key: one, max: 1 } }', 'bad-value', /must be a request service/],
  [
    "lower: { target: echo, decorates: tenantId, args: ['@inner'], scope: transient }; a: { value: 1, scope: tenant }",
    undefined,
    'bad-value',
    /"lower" decorates the key of a named scope/,
  ],
  ['', '{ tenant: { key: tenantId, max: 0 } }', 'schema', /at least 1/],
  ['', '{ tenant: { key: tenantId, idle: soon } }', 'schema', /a duration/],
  ['', '{ tenant: { key: tenantId, max: 1, maxage: 1m } }', 'schema', /Did you mean "maxAge"/],
  ['', '{ tenant: { key: tenantId, max: 1 }, Request: {} }', 'schema', /is built in/],
  [
    "k: { value: ['@a'], scope: request }; a: { value: 1, scope: other }",
    '{ tenant: { key: tenantId, max: 1 }, other: { key: k, max: 1 } }',
    'cycle',
    /k → a → k/,
  ],
])('reports %j with the scopes %s', async (services, scopes, code, text) => {
  const found = await onlyDiagnostic(config(services, scopes), { targets });
  expect([found.code, `${found.message} ${found.hint}`]).toEqual([code, expect.stringMatching(text)]);
});

it.each([
  ['{ key: tenantId }', [/keeps a set of services for every key/]],
  ['{ key: tenantId, idle: 1m }', []],
  ['{ key: tenantId, maxAge: 1m }', []],
  ['{ max: 5 }', [/has "max" and no "key"/]],
  ['', []],
])('warns of the scope %s only if it is probably a mistake', async (scope, expected) => {
  const warnings = captureWarnings();
  await containerOf(
    `scopes:\n  tenant: ${scope}\nservices: { tenantId: { provided: true, scope: request } }`,
  );
  expect(warnings).toEqual(expected.map((text) => expect.stringMatching(text)));
});

it("merges a scope's settings across layers, and finds its key in the namespace of the file that names it", async () => {
  const container = await containerOfFiles(
    {
      'platform.yaml': config('', '{ tenant: { key: tenantId, max: 9 } }'),
      'services.yaml': `
        imports: [{ path: ./platform.yaml, as: platform }]
        scopes: { tenant: { max: 1 } }
        defaults: { scope: tenant }
        services: { cache: { target: echo, args: ['@platform.db'] } }`,
    },
    { targets },
  );
  const use = (id) => container.runInScope({ 'platform.tenantId': id }, () => container.get('cache'));
  const first = await use('a');
  expect([(await use('a')) === first, await use('b'), (await use('a')) === first]).toEqual([
    true,
    [['b']],
    false,
  ]);
});

it('makes a plan of version 3, and keeps the key of a service that "only" names', async () => {
  const { config: file } = project({ 'services.yaml': config('a: { value: 1, scope: tenant }') });
  expect((await loadPlan(file, { targets })).version).toBe(3);
  expect((await createContainer(file, { targets, only: ['a'] })).ids).toEqual(['tenantId', 'a']);
});

it.each([
  ["a: { value: ['@db'], scope: tenant }", [['t']]],
  ["a: '@db'", ['t']],
  ["a: { value: ['@tenantId'], scope: transient }", ['t']],
])('starts under "only" without building %s, which needs a scope', async (services, expected) => {
  const container = await containerOf(config(services), { targets, only: ['a'] });
  await container.start();
  expect(await container.runInScope({ tenantId: 't' }, (scope) => scope.get('a'))).toEqual(expected);
});

it('fills an optional parameter with a service of a named scope only where it would not be captive', async () => {
  const { config: file } = project({
    'parts.ts': `
      export class Cache { constructor(readonly tenant: string) {} }
      export class User { constructor(readonly cache?: Cache | null) {} }`,
    'services.yaml': `
      scopes: { tenant: { key: tenantId, max: 9 }, credentials: {} }
      defaults: { autowire: true }
      services:
        header: { provided: true, scope: request }
        tenantId: { target: global#String, kind: factory, autowire: false, args: ['@header'], scope: request }
        cache: { target: ./parts.ts#Cache, args: ['@tenantId'], scope: tenant }
        sibling: { target: ./parts.ts#User, scope: tenant }
        perRequest: { target: ./parts.ts#User, scope: request }
        single: { target: ./parts.ts#User }
        other: { target: ./parts.ts#User, scope: credentials }`,
  });
  const warnings = captureWarnings();
  const { services } = await loadPlan(file);
  const getCache = services.filter(({ args }) => args?.[0]?.id === 'cache').map(({ id }) => id);
  expect(getCache).toEqual(['sibling', 'perRequest']);
  expect(warnings.join('\n').match(/"cache" exists only in the scope "tenant"/g)).toHaveLength(2);
});

it.each([
  ['orgId', [/changes the key of the scope "tenant" to "orgId", but .*billing.yaml:2/]],
  ['{ $replace: orgId }', []],
  ['billing.tenantId', []],
])('warns only if the key %s may have taken over a scope of the same name', async (key, expected) => {
  const warnings = captureWarnings();
  await containerOfFiles({
    'billing.yaml':
      '#\nscopes: { tenant: { key: tenantId, max: 9 } }\nservices: { tenantId: { provided: true, scope: request } }',
    'services.yaml': `
      imports: [{ path: ./billing.yaml, as: billing }]
      scopes: { tenant: { key: ${key} } }
      services: { orgId: { provided: true, scope: request } }`,
  });
  expect(warnings).toEqual(expected.map((text) => expect.stringMatching(text)));
});
