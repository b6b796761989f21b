import { describe, expect, it } from 'vitest';
import { createContainer, createContainerSync, loadPlan } from 'wirefile';
import { decorated } from '../support/decorated.js';
import { diagnosticsOf, failureOf } from '../support/errors.js';
import { project } from '../support/project.js';

/** A config whose target `make` logs its first argument. */
function setUp(services, rest = {}) {
  const built = [];
  const make = (name, ...args) => (
    built.push(name),
    { name, args, begin: () => built.push(`start ${name}`) }
  );
  const entries = Object.entries(services).map(([id, keys]: [string, object]) => [
    id,
    typeof keys === 'string' || 'select' in keys || 'provided' in keys
      ? keys
      : { target: 'make', ...keys, args: [id, ...(keys['args'] ?? [])] },
  ]);
  const config = { ...rest, services: Object.fromEntries(entries) };
  const create = (only, options = {}) =>
    createContainer(config, { targets: { make }, envVars: {}, only, ...options });
  return { built, config, create, targets: { make } };
}

describe('the only option', () => {
  it('keeps what the named services need in any way, and nothing else', async () => {
    const { create } = setUp(
      {
        job: {
          args: ['@alias', '${viaParam}', { $lazy: 'later' }, { $tagged: 'step' }, '@?maybe', '@?nothing'],
          properties: { inline: { $inline: { target: 'make', args: ['inline', '@deep'] } } },
          dependsOn: ['first'],
          policy: { fallback: '@spare' },
        },
        alias: '@db',
        ...Object.fromEntries(
          ['db', 'shared', 'later', 'maybe', 'deep', 'first', 'spare', 'metrics'].map((id) => [id, {}]),
        ),
        step: { tags: ['step'] },
        timed: { decorates: 'db', args: ['@inner', '@metrics'] },
        api: { args: ['@db'], tags: ['other'] },
        loggedApi: { decorates: 'api', args: ['@inner'] },
      },
      { params: { viaParam: '@shared' } },
    );
    const container = await create(['job']);
    expect([...container.ids].sort()).toEqual(
      [
        'alias',
        'db',
        'deep',
        'first',
        'job',
        'later',
        'maybe',
        'metrics',
        'shared',
        'spare',
        'step',
        'timed',
      ].sort(),
    );
    expect(container.has('api')).toBe(false);
    expect(await failureOf(() => container.get('api'))).toMatchObject({
      code: 'unknown-service',
      message: expect.stringContaining('"only" keeps "job"'),
    });
    expect((await failureOf(() => container.get('jov'))).message).toContain('Did you mean "job"?');
  });

  it('starts the named services, and needs none of the values of the others', async () => {
    const asked = [];
    const { create, built } = setUp(
      {
        db: { start: 'begin' },
        migrate: { args: ['@db'], scope: 'transient' },
        consumer: { args: ['${env:KEY}', '${key}', '${vault:key}', '@user'], start: 'begin' },
        gate: { when: '${env.bool:GATE}', eager: true },
        user: { provided: true },
      },
      { params: { key: '???' } },
    );
    const container = await create(['migrate'], { resolvers: { vault: (key) => asked.push(key) } });
    await container.start();
    expect(built).toEqual(['db', 'migrate', 'start db']);
    expect(asked).toEqual([]);
    await expect(create(['migrate'], { values: { user: {} } })).resolves.toBeDefined();
    await expect(create(['consumer'])).rejects.toThrow('KEY');
  });

  it('follows only the case that is chosen, also by an async resolver', async () => {
    const { create } = setUp({
      job: { args: ['@cache', { $tagged: 'check' }] },
      cache: {
        select: '${vault:cache}',
        cases: { memory: { value: 'memory' }, shared: { target: 'make', args: ['shared', '@redis'] } },
      },
      probe: {
        select: '${vault:cache}',
        cases: { memory: { value: 1 }, shared: { value: 2, tags: ['check'] } },
      },
      redis: { args: ['${env:REDIS_URL:-local}'] },
      off: { when: false, tags: ['check'], args: ['@redis'] },
    });
    const idsWith = async (kind) => (await create(['job'], { resolvers: { vault: async () => kind } })).ids;
    expect(await idsWith('memory')).toEqual(['job', 'cache']);
    expect(await idsWith('shared')).toEqual(['job', 'cache', 'probe', 'redis']);
  });

  it("keeps a module's decorator of an outside service only for that module", async () => {
    const { config } = project({
      'services.yaml': "imports: [./billing.yaml]\nservices: { db: { value: db }, job: { value: ['@db'] } }",
      'billing.yaml': `
        module: billing
        exports: [invoices]
        services:
          invoices: { value: ['@db'] }
          audited: { decorates: db, value: ['\${env:AUDIT}', '@inner'] }`,
    });
    expect((await createContainer(config, { only: ['job'], envVars: {} })).get('job')).toEqual(['db']);
    const billing = await createContainer(config, { only: ['billing.invoices'], envVars: { AUDIT: 'on' } });
    expect(billing.get('billing.invoices')).toEqual([['on', 'db']]);
  });

  it("keeps a named scope's key, and lets a scope supply a value that is left out", async () => {
    const { create } = setUp(
      { tenantId: { provided: true, scope: 'request' }, db: { scope: 'tenant' }, job: {} },
      { scopes: { tenant: { key: 'tenantId', max: 10 } } },
    );
    for (const id of ['db', 'job']) {
      const container = await create([id]);
      const inner = () => container.runInScope({}, () => container.get(id).name, { inherit: true });
      expect(await container.runInScope({ tenantId: 'acme' }, inner)).toBe(id);
      expect(container.has('tenantId')).toBe(id === 'db');
      await container.dispose();
    }
  });

  it('imports nothing else, even with preload', async () => {
    const { config } = project({
      'services.yaml': 'services: { job: { target: ./job.js }, api: { target: ./api.js } }',
      'job.js': 'export default () => 1;',
      'api.js': 'throw new Error("imported");',
    });
    expect(createContainerSync(config, { only: ['job'], preload: true }).get('job')).toBe(1);
  });

  it('applies to a plan, and a plan that is made with it holds nothing else', async () => {
    const { config, targets, built } = setUp({
      job: { args: ['${services.api.args[1]}'] },
      other: {},
      api: { args: ['8080', '@other'], start: 'begin' },
    });
    const whole = await loadPlan(config, { targets });
    expect((await createContainer(whole, { targets, only: ['job'] })).ids).toEqual(['job']);

    const part = await loadPlan(config, { targets, only: ['job'] });
    expect([whole.version, part.version]).toEqual([1, 3]);
    const container = await createContainer(structuredClone(part), { targets, values: { other: 1 } });
    await container.start();
    expect(built).toEqual(['job']);
    expect(container.get('job').args).toEqual(['8080']);
    expect(() => container.get('other')).toThrow('"only"');
    expect((await diagnosticsOf(part, { targets, only: ['other'] }))[0].hint).toContain('made with "only"');
  });

  it('refuses an id that is no service, an empty list, and a misspelt double', async () => {
    const { create } = setUp({ migrate: {}, off: { when: false } });
    await expect(create(['migrat'])).rejects.toThrow('Did you mean "migrate"?');
    await expect(create(['off'])).rejects.toThrow('exists only when');
    await expect(create([])).rejects.toThrow('one or more ids');
    await expect(create('migrate')).rejects.toThrow('one or more ids');
    const overrides = { services: { migrat: { value: 1 } } };
    await expect(create(['migrate'], { overrides })).rejects.toThrow('unused-override');
  });

  it('fails, and does not inject less, when a decorator asks for what is left out', async () => {
    const { create } = decorated(
      `export class Gate { constructor(@multiInject('guard') readonly guards: unknown[]) {} }
       export class Auth {}`,
      `
      gate: { target: ./app.js#Gate }
      auth: { target: ./app.js#Auth, tags: [guard] }`,
    );
    const partial = await failureOf(async () => (await create({ only: ['gate'] })).get('gate'));
    expect(partial.message).toContain('asks for "auth", which "only" leaves out');
    expect((await create({ only: ['gate', 'auth'] })).get('gate').guards).toHaveLength(1);
  });
});
