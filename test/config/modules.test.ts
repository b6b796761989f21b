import { describe, expect, it } from 'vitest';
import { createContainer, loadPlan } from 'wirefile';
import { captureWarnings, containerOfFiles, targets } from '../support/config.js';
import { diagnosticsOf, failureOf } from '../support/errors.js';
import { project } from '../support/project.js';

const PLATFORM = `
  module: platform
  exports: [db]
  params: { url: local }
  services:
    pool: { target: echo, args: ['\${url}'] }
    db: { target: echo, args: ['@pool'] }
`;
const BILLING = `
  module: billing
  imports: [./platform.yaml]
  exports: [invoices]
  services:
    repo: { target: echo, args: ['@platform.db'] }
    invoices: { target: echo, args: ['@repo'] }
`;

/** An app that imports billing, with more `services.yaml` and more files. */
const app = (rest = '', files = {}) => ({
  'services.yaml': `imports: [./billing.yaml]\n${rest}`,
  'platform.yaml': PLATFORM,
  'billing.yaml': BILLING,
  ...files,
});
const open = (files, options = {}) => containerOfFiles(files, { targets, ...options });
const mistakes = (files, options = {}) => diagnosticsOf(project(files).config, { targets, ...options });
/** A module as JSON, which is also YAML. */
const module = (name, keys) => ({ [`${name}.yaml`]: JSON.stringify({ module: name, ...keys }) });
const importing = (...names) => ({ 'services.yaml': `imports: [${names.map((name) => `./${name}.yaml`)}]` });

describe('a module', () => {
  it('puts its name in front of its ids and params, and shows only its exports', async () => {
    const container = await open(
      app("services: { api: { value: ['@billing.invoices', '${platform.url}'] } }"),
    );
    expect(container.ids).toEqual(['platform.db', 'billing.invoices', 'api']);
    expect(container.get('api')).toEqual([[[[['local']]]], 'local']);
    expect([container.has('billing.invoices'), container.has('billing.repo')]).toEqual([true, false]);
    expect(['billing.invoices', 'billing.repo'].map((id) => container.inversify.isBound(id))).toEqual([
      true,
      false,
    ]);
  });

  it('is loaded once, whichever namespaces import it', async () => {
    const warnings = captureWarnings();
    const container = await open(
      app('', {
        'services.yaml': 'imports: [./billing.yaml, { path: ./plain.yaml, as: x }, ./platform.yaml]',
        'plain.yaml': "imports: [./platform.yaml]\nservices: { db: '@platform.db' }",
      }),
    );
    expect(container.ids).toEqual(['platform.db', 'billing.invoices', 'x.db']);
    expect(container.get('x.db')).toBe(container.get('billing.invoices')[0][0]);
    expect(warnings).toEqual([]);
  });

  it('takes in the plain files that it imports, and its environment file without being asked', async () => {
    const files = {
      ...importing('a', 'b'),
      ...module('a', {
        imports: ['./part.yaml'],
        exports: ['list'],
        services: { list: { value: ['@part'] } },
      }),
      ...module('b', { imports: [{ path: './a.yaml', environments: true }] }),
      'part.yaml': 'services: { part: { value: 1 } }',
      'a.prod.yaml':
        'exports: { $append: [extra] }\nservices: { list: { value: { $append: [2] } }, extra: { value: 3 } }',
    };
    expect((await open(files)).ids).toEqual(['a.list']);
    const container = await open(files, { env: 'prod' });
    expect(container.ids).toEqual(['a.list', 'a.extra']);
    expect(container.get('a.list')).toEqual([1, 2]);
  });

  it('is copied by "as", and each copy has its own services and params', async () => {
    const container = await open(
      app('', {
        'services.yaml':
          'imports: [./billing.yaml, { path: ./platform.yaml, as: eu }]\nparams: { eu.url: paris }',
      }),
    );
    expect(container.ids).toEqual(['platform.db', 'billing.invoices', 'eu.db']);
    expect([container.get('platform.db'), container.get('eu.db')]).toEqual([[['local']], [['paris']]]);
  });

  it('keeps a copy that it makes of another module to itself', async () => {
    const shop = {
      imports: [{ path: './platform.yaml', as: 'own' }],
      exports: ['it'],
      services: { it: '@db' },
    };
    const container = await open(app('', { ...importing('shop'), ...module('shop', shop) }));
    expect(container.ids).toEqual(['shop.it']);
    expect(container.get('shop.it')).toEqual([['local']]);
  });

  it('is an ordinary config as the entry file, and its names mean what they mean in an app', async () => {
    const billing = BILLING.replace('@platform.db', '@db').replace('@repo', '@billing.repo');
    const { path, config } = project(app('', { 'billing.yaml': billing }));
    const alone = await createContainer(path('billing.yaml'), { targets });
    expect(alone.ids).toEqual(['platform.db', 'repo', 'invoices']);
    expect(alone.get('invoices')).toEqual(
      (await createContainer(config, { targets })).get('billing.invoices'),
    );
  });

  it('has a "paramsSchema" that is about its own params, alone as in an app', async () => {
    const schema = 'paramsSchema: { properties: { size: { type: number } }, additionalProperties: false }';
    const { path, config } = project(
      app('', { 'billing.yaml': `${BILLING}  params: { size: 1 }\n  ${schema}` }),
    );
    for (const [entry, name] of [
      [config, 'billing.size'],
      [path('billing.yaml'), 'size'],
    ]) {
      expect((await createContainer(entry, { targets })).param(name)).toBe(1);
      expect(await diagnosticsOf(entry, { targets, params: { [name]: 'x' } })).toMatchObject([
        { code: 'schema' },
      ]);
    }
  });

  it('gets its prefix as a later source, and as a config object', async () => {
    const { path } = project(
      app('', {
        'first.yaml': 'services: { a: { value: 1 } }',
        'platform.prod.yaml': 'params: { url: far }',
      }),
    );
    const object = { module: 'extra', exports: ['b'], services: { b: '@c', c: { value: 2 } } };
    const container = await createContainer([path('first.yaml'), path('platform.yaml'), object], {
      targets,
      env: 'prod',
    });
    expect(container.ids).toEqual(['a', 'platform.db', 'extra.b']);
    expect(container.get('platform.db')).toEqual([['far']]);
  });

  it('stays private in a saved plan, which has version 3 only if a module is imported', async () => {
    const { path, config } = project(app());
    const plan = JSON.parse(JSON.stringify(await loadPlan(config, { targets })));
    expect([plan.version, (await loadPlan(path('platform.yaml'), { targets })).version]).toEqual([3, 1]);
    const container = await createContainer(plan, { targets });
    expect(await failureOf(() => container.get('billing.repo'))).toMatchObject({ code: 'private-service' });
  });
});

describe('a private service', () => {
  it.each([
    "services: { a: '@billing.repo' }",
    "services: { a: { value: '@?billing.repo' } }",
    'services: { a: { value: { $lazy: billing.repo } } }',
    "services: { a: { target: '@billing.repo#at' } }",
    'services: { a: { target: echo, dependsOn: [billing.repo] } }',
    'services: { a: { target: echo, decorates: billing.repo } }',
    "services: { a: { target: echo, policy: { fallback: '@billing.repo' } } }",
    'services: { a: { extends: billing.repo } }',
    "params: { a: '@billing.repo' }",
    'services: { billing.repo: { args: [] } }',
    'services: { billing.repo: { value: 1 } }',
    'services: { billing.repo: { $remove: true } }',
  ])('cannot be used from outside by %s', async (yaml) => {
    expect(await mistakes(app(yaml))).toMatchObject([
      {
        code: 'private-service',
        line: 2,
        message: '"billing.repo" is private to the module "billing"',
        hint: expect.stringMatching(/billing\.yaml:3:1: exports: \[invoices, repo\]$/),
      },
    ]);
  });

  it('does not lend its args to a lookup from outside', async () => {
    expect(
      await mistakes(app("services: { a: { value: '${services.platform.pool.args[0]}' } }")),
    ).toMatchObject([{ message: '"platform.pool" is private to the module "platform"' }]);
  });

  it('is named when a module that imports its owner asks for it by its short name', async () => {
    const files = app('', { 'billing.yaml': BILLING.replace('@platform.db', '@pool') });
    expect(await mistakes(files)).toMatchObject([
      { code: 'private-service', hint: expect.stringContaining('[db, pool]') },
    ]);
  });

  it('cannot be fetched from the container or a scope, and is never suggested', async () => {
    const container = await open(app());
    for (const get of [
      (id) => container.get(id),
      (id) => container.getAsync(id),
      (id) => container.createScope().get(id),
    ]) {
      expect(await failureOf(() => get('billing.repo'))).toMatchObject({
        code: 'private-service',
        message: expect.stringContaining('exports: [invoices, repo]'),
      });
    }
    expect((await failureOf(() => container.get('billing.rep'))).message).not.toContain('billing.repo');
    expect((await failureOf(() => container.get('invoices'))).message).toContain(
      'Did you mean "billing.invoices"?',
    );
  });

  it('can be replaced by "overrides" and "values", and supplied to a scope', async () => {
    const overrides = { services: { 'billing.repo': { value: 'double' } } };
    for (const options of [{ overrides }, { values: { 'billing.repo': 'double' } }]) {
      const container = await open(app(), options);
      expect([container.get('billing.invoices'), container.has('billing.repo')]).toEqual([['double'], false]);
    }
    const services = {
      user: { provided: true, scope: 'request' },
      page: { value: ['@user'], scope: 'request' },
    };
    const container = await open({ ...importing('web'), ...module('web', { exports: ['page'], services }) });
    expect(container.createScope({ 'web.user': 'ann' }).get('web.page')).toEqual(['ann']);
  });

  it('is offered by its full id when "values" leaves out the name of its module', async () => {
    expect(await mistakes(app(), { values: { repo: 1 } })).toMatchObject([
      { hint: 'Did you mean "billing.repo"?' },
    ]);
  });

  it('reaches any collector through a tag, and is started', async () => {
    const started = [];
    const container = await open(
      {
        'services.yaml': 'imports: [./a.yaml]\nservices: { all: { value: { $tagged: job } } }',
        ...module('a', { services: { job: { target: 'job', tags: ['job'], start: 'run' } } }),
      },
      { targets: { job: () => ({ run: () => started.push('job') }) } },
    );
    await container.start();
    expect(started).toEqual(['job']);
    expect(container.get('all')).toHaveLength(1);
    expect(container.tagged('job')[0]).toBe(container.get('all')[0]);
    expect(container.inversify.getAll('job')[0]).toBe(container.get('all')[0]);
  });
});

describe('a file outside a module', () => {
  it('patches or replaces an export, and sets any param', async () => {
    const container = await open(
      app('params: { platform.url: far }\nservices: { billing.invoices: { args: { $append: [1] } } }'),
    );
    expect(container.get('billing.invoices')).toEqual([[[['far']]], 1]);
    expect((await open(app('services: { platform.db: { value: fake } }'))).get('billing.invoices')).toEqual([
      ['fake'],
    ]);
  });

  it('may be a module itself, which lends its private service to the export that it patches', async () => {
    const plugin = {
      imports: ['./platform.yaml'],
      params: { platform: { url: 'far' }, own: 'step' },
      services: { step: { value: '${own}' }, 'platform.db': { args: { $append: ['@step'] } } },
    };
    const container = await open(app('', { ...importing('plugin'), ...module('plugin', plugin) }));
    expect(container.get('platform.db')).toEqual([['far'], 'step']);
  });

  it('extends an exported template, whose keys still reach private services', async () => {
    const services = { base: { abstract: true, target: 'echo', args: ['@secret'] }, secret: { value: 1 } };
    const container = await open({
      'services.yaml': 'imports: [./kit.yaml]\nservices: { mine: { extends: kit.base } }',
      ...module('kit', { exports: ['base'], services }),
    });
    expect(container.get('mine')).toEqual([1]);
  });

  it('cannot add a service to it', async () => {
    expect(await mistakes(app('services: { billing.invoice: { value: 1 } }'))).toMatchObject([
      { code: 'unknown-service', line: 2, hint: 'Did you mean "billing.invoices"?' },
    ]);
  });

  it('leaves it alone when it replaces all its own services', async () => {
    expect((await open(app('services: { $replace: { a: { value: 1 } } }'))).ids).toEqual([
      'platform.db',
      'billing.invoices',
      'a',
    ]);
  });
});

describe('the nearest service', () => {
  const files = (own, imports) => ({
    'services.yaml': 'imports: [./a.yaml, ./b.yaml, ./user.yaml]\nservices: { log: { value: app } }',
    ...module('a', { exports: ['log'], services: { log: { value: 'a' } } }),
    ...module('b', { exports: ['log'], services: { log: { value: 'b' } } }),
    ...module('user', {
      imports,
      exports: ['got', 'found'],
      services: { ...own, got: '@log', found: { target: '@container#get', args: ['log'] } },
    }),
  });

  it.each([
    ['own', { log: { value: 'own' } }, ['./a.yaml']],
    ['a', {}, ['./a.yaml']],
    ['app', {}, []],
  ])("wins for a reference and for the module's container: %s", async (expected, own, imports) => {
    const container = await open(files(own, imports));
    expect([container.get('user.got'), container.get('user.found')]).toEqual([expected, expected]);
  });

  it('is not swapped for a further one when "only" leaves it out', async () => {
    const services = { log: { value: 'own' }, inside: '@container' };
    const { config } = project({ ...files({}, []), ...module('user', { exports: ['inside'], services }) });
    const only = ['user.inside', 'log'];
    for (const container of [
      await createContainer(config, { only }),
      await createContainer(await loadPlan(config, { only })),
    ]) {
      expect(container.ids).toEqual(['user.inside', 'log']);
      expect((await failureOf(() => container.get('user.inside').get('log'))).message).toMatch(
        /"user.log".*only/,
      );
    }
  });

  it('is ambiguous between two imported modules', async () => {
    expect(await mistakes(files({}, ['./a.yaml', './b.yaml']))).toMatchObject([
      { code: 'ambiguous', message: expect.stringContaining('"a.log", "b.log"') },
    ]);
  });

  it("needs its module's name in the app, and the error offers it", async () => {
    expect(await mistakes(app("services: { a: '@invoices' }"))).toMatchObject([
      { hint: 'Did you mean "billing.invoices"?' },
    ]);
  });
});

describe("a module's '@container'", () => {
  it("finds its own ids and params, in scopes too, and no other module's private ones", async () => {
    const billing = `${BILLING}    inside: '@container'\n    user: { provided: true, scope: request }\n  params: { size: 3 }`;
    const container = await open(
      app('', { 'billing.yaml': billing.replace('[invoices]', '[invoices, inside]') }),
    );
    const inside = container.get('billing.inside');
    expect(inside.get('repo')).toBe(container.get('billing.invoices')[0]);
    expect(inside.get('billing.repo')).toBe(inside.get('repo'));
    expect(inside.get('container')).toBe(inside);
    expect([inside.has('db'), inside.has('platform.pool'), inside.param('size')]).toEqual([true, false, 3]);
    expect(
      await inside.runInScope({ user: 'ann' }, (scope) => [scope.get('user'), inside.get('user')]),
    ).toEqual(['ann', 'ann']);
    expect(await failureOf(() => inside.get('platform.pool'))).toMatchObject({ code: 'private-service' });
    expect(container.has('billing.repo')).toBe(false);
    await container.dispose();
    expect(await failureOf(() => inside.get('repo'))).toMatchObject({ code: 'disposed' });
  });
});

describe('a decorator', () => {
  it("of an outside service applies only inside its module, around the app's", async () => {
    const wrap = (name, decorates) => ({ target: 'echo', args: [name, '@inner'], decorates });
    const container = await open({
      'services.yaml': JSON.stringify({
        imports: ['./a.yaml', './b.yaml'],
        services: { outer: wrap('app', 'base.log') },
      }),
      ...module('base', { exports: ['log'], services: { log: { value: 'log' } } }),
      ...module('a', {
        imports: ['./base.yaml'],
        exports: ['got', 'found'],
        services: {
          one: wrap('one', 'log'),
          two: wrap('two', 'base.log'),
          got: '@log',
          found: { target: '@container#get', args: ['log'] },
        },
      }),
      ...module('b', { exports: ['got'], services: { got: '@base.log', own: wrap('own', 'got') } }),
    });
    expect(container.get('base.log')).toEqual(['app', 'log']);
    expect(container.get('a.got')).toEqual(['two', ['one', ['app', 'log']]]);
    expect(container.get('a.found')).toBe(container.get('a.got'));
    expect(container.get('b.got')).toEqual(['own', ['app', 'log']]);
  });
});

describe('a mistake in a module', () => {
  it.each([
    ['invoice', 'Did you mean "invoices"?'],
    ['billing.invoices', 'without the name of the module'],
    ['platform.db', 'export an alias of it'],
    ['nothing', 'take it out of "exports"'],
  ])('is an export that it does not declare, imported or alone: %s', async (name, hint) => {
    const { config, path } = project(app('', { 'billing.yaml': BILLING.replace('[invoices]', `[${name}]`) }));
    for (const entry of [config, path('billing.yaml')]) {
      expect(await diagnosticsOf(entry, { targets })).toMatchObject([
        { code: 'unknown-service', line: 3, column: 11, hint: expect.stringContaining(hint) },
      ]);
    }
  });

  it('is a name that another file has, unless "as" gives it another', async () => {
    const files = (entry) =>
      app('', { 'services.yaml': `imports: [./billing.yaml, ${entry}]`, 'other.yaml': PLATFORM });
    expect(await mistakes(files('./other.yaml'))).toMatchObject([
      {
        line: 1,
        column: 27,
        message: expect.stringMatching(
          /^Two modules are named "platform": .*platform.yaml and .*other.yaml$/,
        ),
      },
    ]);
    expect((await open(files('{ path: ./other.yaml, as: other }'))).ids).toContain('other.db');
  });

  it.each([
    ['./billing.yaml, { path: ./plain.yaml, as: billing }'],
    ['{ path: ./plain.yaml, as: billing }, ./billing.yaml'],
  ])('is a plain file under its name: %s', async (imports) => {
    const files = app('', { 'services.yaml': `imports: [${imports}]`, 'plain.yaml': 'params: { a: 1 }' });
    expect(await mistakes(files)).toMatchObject([{ hint: 'Give its "as" another name.' }]);
  });

  it('is a loop of imports', async () => {
    expect(
      await mistakes(app('', { 'platform.yaml': `${PLATFORM}  imports: [./billing.yaml]` })),
    ).toMatchObject([{ code: 'cycle', line: 7, hint: expect.stringContaining('a third module') }]);
  });

  it.each([
    ['exports: [a]\nservices: { a: { value: 1 } }', /is in a file that is not a module/],
    ['module: a.b', /must be a module name/],
    ['module: [a]', /must be text/],
    ['module: a\nexports: b', /must be a list/],
  ])('is %j', async (yaml, message) => {
    expect(await mistakes({ ...importing('a'), 'a.yaml': yaml })).toMatchObject([
      { code: 'schema', message: expect.stringMatching(message) },
    ]);
  });

  it('is another name in its environment file', async () => {
    expect(await mistakes(app('', { 'billing.prod.yaml': 'module: other' }), { env: 'prod' })).toMatchObject([
      { message: 'An environment file cannot be a module of its own' },
    ]);
  });
});

describe('without modules', () => {
  it.each([
    ['a later', 'imports: [{ path: ./plugin.yaml, as: p }]\nservices: { Handler: { target: echo } }'],
    ['an earlier', 'imports: [./host.yaml, { path: ./plugin.yaml, as: p }]'],
  ])('a file imported with "as" is told why it cannot patch %s service of its host', async (_, yaml) => {
    const files = {
      'services.yaml': yaml,
      'host.yaml': 'services: { Handler: { target: echo } }',
      'plugin.yaml': 'services: { Handler: { args: [1] } }',
    };
    expect(await mistakes(files)).toMatchObject([
      {
        message:
          'This file is imported under "p", so "Handler" here is "p.Handler", and it cannot patch "Handler"',
        hint: expect.stringContaining('without "as"'),
      },
    ]);
  });

  describe('a file that two packages import', () => {
    const warningsOf = async (changes) => {
      const warnings = captureWarnings();
      await open({
        'services.yaml': 'imports: [{ path: ./a.yaml, as: a }, { path: ./b.yaml, as: b }]',
        'a.yaml': 'imports: [./platform.yaml]',
        'b.yaml': 'imports: [./platform.yaml]',
        'platform.yaml': 'services: { pool: { target: echo } }',
        ...changes,
      });
      return warnings;
    };

    it('gets a warning that points to "module"', async () => {
      expect(await warningsOf({})).toEqual([
        expect.stringMatching(
          /b\.yaml:1:11.*under "a" and again under "b", so "pool" is built twice.*"module"/s,
        ),
      ]);
    });

    it.each([
      ['it is a module', { 'platform.yaml': PLATFORM }],
      ['the copy is asked for', { 'b.yaml': 'imports: [{ path: ./platform.yaml, as: own }]' }],
      [
        'one package is copied',
        { 'services.yaml': 'imports: [{ path: ./a.yaml, as: a }, { path: ./a.yaml, as: b }]' },
      ],
      [
        'it has no singleton',
        { 'platform.yaml': 'params: { a: 1 }\nservices: { b: { target: echo, scope: transient } }' },
      ],
    ])('gets none if %s', async (_, changes) => expect(await warningsOf(changes)).toEqual([]));
  });

  it('a reference and autowiring by name both pass over an abstract entry in their namespace', async () => {
    const container = await containerOfFiles({
      'services.yaml': 'imports: [{ path: ./part.yaml, as: p }]\nservices: { db: { value: real } }',
      'part.yaml': `
        services:
          db: { abstract: true, value: template }
          byReference: { target: ./use.js#use, args: ['@db'] }
          byName: { target: ./use.js#use, autowire: name }`,
      'use.js': 'export const use = (db) => [db];',
    });
    expect([await container.getAsync('p.byReference'), await container.getAsync('p.byName')]).toEqual([
      ['real'],
      ['real'],
    ]);
  });
});
