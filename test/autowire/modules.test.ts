import { describe, expect, it } from 'vitest';
import { createContainer } from 'wirefile';
import { captureWarnings } from '../support/config.js';
import { diagnosticsOf } from '../support/errors.js';
import { appOf, fieldsOf, names } from './app.js';

const SOURCES = {
  'types.ts': `
    export interface Cache { get(): void }
    export interface Guard { allows(): boolean }
    export interface Store<T> { find(): T }`,
  'platform/cache.ts': `
    import type { Cache } from '../types.js';
    export class Redis implements Cache { get() {} }`,
  'billing/invoices.ts': `
    import type { Cache } from '../types.js';
    export class Invoices { constructor(readonly cache: Cache) {} }`,
};
const cache = (name) =>
  `import type { Cache } from '../types.js';\nexport class ${name} implements Cache { get() {} }`;
const guard = (name) =>
  `import type { Guard } from '../types.js';\nexport class ${name} implements Guard { allows() { return true; } }`;
const GATE =
  "import type { Guard } from '../types.js';\nexport class Gate { constructor(readonly guards: Guard[]) {} }";

const scan = (folder, more = '') =>
  `autoload: [{ from: ./src/${folder}, scan: true, recursive: true${more} }]\n`;
const module = (name, exports, rest = '') => ({
  [`${name}.yaml`]: `module: ${name}\nexports: [${exports}]\n${scan(name)}${rest}`,
});
const IMPORTS = 'imports: [./platform.yaml, ./billing.yaml]\n';
const shop = (yaml = '', sources = {}, modules = {}) =>
  appOf(
    IMPORTS + yaml,
    { ...SOURCES, ...sources },
    {
      ...module('platform', 'redis'),
      ...module('billing', 'invoices', 'imports: [./platform.yaml]\n'),
      ...modules,
    },
    ['wirefile'],
  );

describe('a parameter in a module', () => {
  const written = 'services: { other: { target: ./src/app/other.js#Other, type: ./src/types.js#Cache } }';
  const other = { 'app/other.ts': cache('Other') };

  it("gets the module's own service, even a scanned one, before any that is written out elsewhere", async () => {
    const app = shop(written, { ...other, 'billing/memory.ts': cache('Memory') });
    expect(await fieldsOf(app, 'billing.invoices')).toEqual({ cache: 'Memory' });
    const alone = await createContainer(app.path('billing.yaml'), { importer: (url) => import(url) });
    expect(names({ ...(await alone.getAsync('invoices')) })).toEqual({ cache: 'Memory' });
  });

  it('gets an export of a module that it imports next, and any other public service last', async () => {
    expect(await fieldsOf(shop(written, other), 'billing.invoices')).toEqual({ cache: 'Redis' });
    expect(await fieldsOf(shop(written, other, module('billing', 'invoices')), 'billing.invoices')).toEqual({
      cache: 'Other',
    });
  });

  it("gets the module's own generic service before an exact one from outside", async () => {
    const app = shop(scan('app'), {
      'app/names.ts':
        "import type { Store } from '../types.js';\nexport class Names implements Store<string> { find() { return ''; } }",
      'billing/invoices.ts': `
        import type { Store } from '../types.js';
        export class Table<T> implements Store<T> { find(): T { throw new Error(); } }
        export class Invoices { constructor(readonly store: Store<string>) {} }`,
    });
    expect(await fieldsOf(app, 'billing.invoices')).toEqual({ store: 'Table' });
  });

  it('does not get a private service, and the error says how to export it', async () => {
    const app = shop('services: { api: "@billing.invoices" }', {}, module('platform', ''));
    expect(await app.error()).toMatchObject({
      code: 'unknown-service',
      hint: expect.stringMatching(
        /"platform.redis" is private to the module "platform".*platform.yaml:2:1: exports: \[redis\]/,
      ),
    });
  });

  it('is offered a "bind" under the id that the module\'s own file writes', async () => {
    const app = shop('services: { api: "@billing.invoices" }', {
      'billing/a.ts': cache('A'),
      'billing/b.ts': cache('B'),
    });
    expect((await app.error()).hint).toContain('services: { invoices: { bind:');
  });

  it('gets a private service through an exported alias, and can choose with an alias of its own', async () => {
    const aliased = module('platform', 'cache', "services: { cache: '@redis' }");
    expect(await fieldsOf(shop('', {}, aliased), 'billing.invoices')).toEqual({ cache: 'Redis' });
    const choosing = module(
      'billing',
      'invoices',
      "imports: [./platform.yaml]\nservices: { cache: '@other' }",
    );
    expect(await fieldsOf(shop(written, other, choosing), 'billing.invoices')).toEqual({ cache: 'Other' });
  });

  it('is found by name in the same order, and two imported exports are ambiguous', async () => {
    const app = (imports) =>
      appOf(
        'imports: [./user.yaml]\nservices: { log: { value: app } }',
        { 'use.js': 'export const use = (log) => ({ log });' },
        {
          'a.yaml': 'module: a\nexports: [log]\nservices: { log: { value: a } }',
          'b.yaml': 'module: b\nexports: [log]\nservices: { log: { value: b } }',
          'user.yaml': `module: user\nexports: [it]\nimports: [${imports}]\nservices: { it: { target: ./src/use.js#use, autowire: name } }`,
        },
      );
    expect(await fieldsOf(app(''), 'user.it')).toEqual({ log: 'app' });
    expect(await fieldsOf(app('./a.yaml'), 'user.it')).toEqual({ log: 'a' });
    expect(await app('./a.yaml, ./b.yaml').error()).toMatchObject({ code: 'ambiguous' });
  });

  it("gets its module's container, even if the app patches its service", async () => {
    const app = shop('services: { billing.invoices: { description: patched } }', {
      'billing/memory.ts': cache('Memory'),
      'billing/invoices.ts':
        "import type { Container } from 'wirefile';\nexport class Invoices { constructor(readonly container: Container) {} }",
    });
    const { container } = await (await app.open()).getAsync('billing.invoices');
    expect(names(await container.getAsync('memory'))).toBe('Memory');
  });
});

describe('a replacement of an export', () => {
  const sources = {
    'billing/memory.ts': cache('Memory'),
    'app/spy.ts':
      "import type { Cache } from '../types.js';\nexport class Spy { constructor(readonly cache: Cache) {} }",
  };
  const services = { 'billing.invoices': { target: './src/app/spy.js#Spy', autowire: true } };

  it("sees the module's private services in an override, and not in the app", async () => {
    expect(await fieldsOf(shop('', sources), 'billing.invoices', { overrides: { services } })).toEqual({
      cache: 'Memory',
    });
    expect(
      await fieldsOf(shop(`services: ${JSON.stringify(services)}`, sources), 'billing.invoices'),
    ).toEqual({ cache: 'Redis' });
  });
});

describe('a list by type', () => {
  const sources = {
    'billing/paid.ts': guard('Paid'),
    'platform/auth.ts': guard('Auth'),
    'app/gate.ts': GATE,
  };
  const platform = module('platform', 'redis, auth');

  it("takes its module's own services and the public ones", async () => {
    const app = shop(
      '',
      { ...sources, 'billing/gate.ts': GATE },
      { ...platform, ...module('billing', 'gate') },
    );
    expect(await fieldsOf(app, 'billing.gate')).toEqual({ guards: ['Auth', 'Paid'] });
  });

  it('leaves out a private service, and warns if nothing else uses that service', async () => {
    const warnings = captureWarnings();
    expect(await fieldsOf(shop(scan('app'), sources, platform), 'gate')).toEqual({ guards: ['Auth'] });
    expect(warnings).toEqual([
      expect.stringMatching(
        /private-service.*"billing.paid" is private.*nothing uses it.*"guards" of "gate".*exports: \[invoices, paid\]/s,
      ),
    ]);
  });

  it.each([
    ['it is exported', '', {}, module('billing', 'invoices, paid')],
    ['its module uses it', '', { 'billing/gate.ts': GATE }, {}],
    [
      'a tag collects it',
      'services: { all: { value: { $tagged: guard } } }',
      {},
      module('billing', 'invoices', 'services: { paid: { tags: [guard] } }'),
    ],
    ['it is a health check', '', {}, module('billing', 'invoices', 'services: { paid: { health: allows } }')],
    ['the list is bound', "services: { gate: { bind: { guards: ['@platform.auth'] } } }", {}, {}],
  ])('gets no warning if %s', async (_, yaml, more, modules) => {
    const warnings = captureWarnings();
    await shop(scan('app') + yaml, { ...sources, ...more }, { ...platform, ...modules }).open();
    expect(warnings).toEqual([]);
  });
});

describe("a module's scan", () => {
  it.each([
    ['the app writes the class out', 'services: { mine: { target: ./src/platform/cache.js#Redis } }'],
    [
      'an override does',
      '',
      { overrides: { services: { mine: { target: './src/platform/cache.js#Redis', eager: true } } } },
    ],
    ['the app replaces all "autoload"', 'autoload: { $replace: [] }'],
  ])('keeps a class when %s', async (_, yaml, options) => {
    const container = await shop(yaml).open(options);
    expect((await container.getAsync('billing.invoices')).cache).toBe(
      await container.getAsync('platform.redis'),
    );
  });

  it("loses a class that the module writes out, and the app's scan does not", async () => {
    const platform = module(
      'platform',
      'main',
      'services: { main: { target: ./src/platform/cache.js#Redis } }',
    );
    const container = await shop(scan('platform'), {}, platform).open();
    expect(container.ids).toEqual(['platform.main', 'billing.invoices', 'redis']);
  });

  it('cannot be pruned by the app', async () => {
    expect(await shop('services: { billing.invoices: { $remove: true } }').error()).toMatchObject({
      code: 'private-service',
      line: 2,
    });
  });

  it("gets no service from a folder of the app that has the module's name", async () => {
    const container = await shop(scan('app'), {
      'app/billing/twin.ts': cache('Twin'),
      'app/x/twin.ts': cache('Twin'),
    }).open();
    expect(container.ids).toEqual(['platform.redis', 'billing.invoices', 'app.billing.twin', 'x.twin']);
  });
});

describe('a scanned export that cannot be wired', () => {
  const sources = {
    'billing/invoices.ts': 'export class Invoices { constructor(readonly rate: number) {} }',
  };
  const error = { code: 'unknown-service', message: expect.stringContaining('rate') };

  it('is an error in an app, and in its module alone', async () => {
    const app = shop('', sources);
    expect(await app.error()).toMatchObject(error);
    expect(await diagnosticsOf(app.path('billing.yaml'))).toMatchObject([error]);
    const withoutImports = shop('', sources, module('billing', 'invoices'));
    expect(await diagnosticsOf(withoutImports.path('billing.yaml'))).toMatchObject([error]);
  });

  it.each([[{ only: ['platform.redis'] }], [{ values: { 'billing.invoices': 'fake' } }]])(
    'is none with %j',
    async (options) => {
      expect(names((await shop('', sources).open(options)).get('platform.redis'))).toBe('Redis');
    },
  );
});
