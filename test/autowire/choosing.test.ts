import { describe, expect, it } from 'vitest';
import { captureWarnings } from '../support/config.js';
import { appOf, AUTOWIRE, fieldsOf, names, SCAN } from './app.js';

const mail = {
  'mailer.ts': 'export interface Mailer { send(): void }',
  'log.ts': "import type { Mailer } from './mailer.js';\nexport class Log implements Mailer {}",
  'smtp.ts': "import type { Mailer } from './mailer.js';\nexport class Smtp implements Mailer {}",
  'notes.ts':
    "import type { Mailer } from './mailer.js';\nexport class Notes {\n  constructor(readonly mailer: Mailer) {}\n}",
};
const double = { 'double.ts': 'export class Double {}' };
const mailerOf = async (yaml, more?) => (await fieldsOf(appOf(yaml, mail, double), 'notes', more)).mailer;
const SMTP = 'target: ./src/smtp.js#Smtp';
const LOG = 'target: ./src/log.js#Log';

describe('which service a parameter gets', () => {
  it('is an error that lists two candidates, and shows the bind', async () => {
    const error = await appOf(`${SCAN}services:\n  notes: { eager: true }`, mail).error();
    expect(error).toMatchObject({ code: 'ambiguous', line: 3, path: 'services.notes' });
    expect(error.message).toMatch(
      /"notes" needs Mailer for its parameter "mailer" \(.*notes\.ts:3:24\).*"log", "smtp"/,
    );
    expect(error.hint).toContain("bind: { mailer: '@log' }");
    expect(error).not.toHaveProperty('detail');
  });

  it.each([
    ['args', "notes: { args: ['@log'] }", 'Log'],
    ['a bind by name', "notes: { bind: { mailer: '@smtp' } }", 'Smtp'],
    ['a bind by type', "notes: { bind: { ./src/mailer.js#Mailer: '@smtp' } }", 'Smtp'],
    ['a type, before a written-out service', `log: { type: ./src/mailer.js#Mailer }, a: { ${SMTP} }`, 'Log'],
    ['a written-out service, before a scanned one', `a: { ${SMTP} }`, 'Smtp'],
    ['a written-out service, and not its alias too', `a: { ${SMTP} }, b: '@a', c: { value: '@b' }`, 'Smtp'],
    ['a written-out service, before a patched class', `a: { ${SMTP} }, log: { scope: transient }`, 'Smtp'],
    ['a select', `a: { select: x, cases: { x: { ${SMTP} }, y: { ${LOG} } } }`, 'Smtp'],
    ['a select of aliases', "a: { select: y, cases: { x: '@smtp', y: '@log' } }", 'Log'],
  ])('is settled by %s', async (_, services, expected) => {
    expect(await mailerOf(`${SCAN}services: { ${services} }`)).toBe(expected);
  });

  it("prefers a service's own bind of a type to a default one of the name", async () => {
    const yaml = `${SCAN}defaults: { bind: { mailer: '@log' } }\n`;
    expect(await mailerOf(yaml)).toBe('Log');
    expect(await mailerOf(`${yaml}services: { notes: { bind: { ./src/mailer.js#Mailer: '@smtp' } } }`)).toBe(
      'Smtp',
    );
  });

  it('prefers the exact class, even if scanned, to a written-out subclass', async () => {
    const app = appOf(`${SCAN}services: { fast: { target: ./src/all.js#Fast } }`, {
      'all.ts':
        'export class Db {}\nexport class Fast extends Db {}\nexport class A { constructor(readonly db: Db) {} }',
    });
    expect(await fieldsOf(app, 'a')).toEqual({ db: 'Db' });
  });

  it('takes a select only for what all its cases answer to', async () => {
    const cases = `{ x: { ${SMTP} }, y: { target: ./double.js#Double } }`;
    expect(await mailerOf(`${SCAN}services: { a: { select: x, cases: ${cases} } }`)).toBe('Log');
  });

  it('reports only the case that is chosen', async () => {
    const cases = `{ x: { ${SMTP} }, y: { target: ./src/url.js#Url } }`;
    const app = appOf(`${AUTOWIRE}services: { a: { select: '\${env:A}', cases: ${cases} } }`, {
      ...mail,
      'url.ts': 'export class Url { constructor(url: string) {} }',
    });
    expect(names((await app.open({ envVars: { A: 'x' } })).get('a'))).toBe('Smtp');
    expect((await app.error({ envVars: { A: 'y' } })).message).toContain('"url"');
  });

  it('goes on answering to the types of what it replaced, at the same step', async () => {
    const yaml = `${SCAN}services: { a: { ${SMTP} } }`;
    const replace = (id) => ({ overrides: { services: { [id]: { target: class Fake {} } } } });
    expect(await mailerOf(yaml, replace('a'))).toBe('Fake');
    expect(await mailerOf(yaml, replace('log'))).toBe('Smtp');
    expect(await mailerOf(yaml, { values: { a: 'given' } })).toBe('given');
    expect(await mailerOf(yaml, { overrides: { services: { a: { value: 7 } } } })).toBe(7);
    expect(await mailerOf(yaml, { overrides: { services: { a: '@log' } } })).toBe('Log');
  });

  it('gives a decorator what it wraps, and others the decorator', async () => {
    const app = appOf(`${SCAN}services: { a: { ${SMTP} }, retry: { decorates: a } }`, {
      ...mail,
      'retry.ts':
        "import { Mailer } from './mailer.js';\nexport class Retry implements Mailer { constructor(readonly next: Mailer) {} }",
    });
    expect(names((await app.open()).get('notes').mailer.next)).toBe('Smtp');
  });

  it('is never the service itself, by any name', async () => {
    const app = appOf(`${SCAN}services: { again: '@retry' }`, {
      'all.ts': `interface M {}
        export class Log implements M {}
        export class Retry implements M { constructor(readonly next: M) {} }`,
    });
    expect(await fieldsOf(app, 'retry')).toEqual({ next: 'Log' });
  });

  it('may be what a factory or a method returns, unwrapped from a promise', async () => {
    const app = appOf(
      `${AUTOWIRE}services:
  db: { target: ./src/all.js#Db.open }
  table: { target: '@db#table' }
  clock: { target: ./src/all.js#clock }
  a: { target: ./src/all.js#A }`,
      {
        'all.ts': `export type Clock = () => number;
          export const clock = (): Clock => () => 7;
          export class Table { constructor(readonly now: number) {} }
          export class Db {
            private constructor() {}
            static async open(): Promise<Db> { return new Db(); }
            table(clock: Clock): Table { return new Table(clock()); }
          }
          export class A { constructor(readonly db: Db, readonly table: Table) {} }`,
      },
    );
    const a = await (await app.open()).getAsync('a');
    expect([names(a.db), a.table.now]).toEqual(['Db', 7]);
  });

  it('warns of a factory that declares no return type and has no type', async () => {
    const warnings = captureWarnings();
    const factory = 'target: ./src/make.js#make';
    await appOf(`${SCAN}services: { a: { ${SMTP} }, b: { ${factory} }, c: { ${factory}, type: number } }`, {
      ...mail,
      'make.ts': 'export function make() { return 1; }',
    }).open();
    expect(warnings).toEqual([expect.stringMatching(/factory of "b".*declares no return type/)]);
  });

  it('means the full id inside an import with a namespace', async () => {
    const app = appOf(`imports: [{ path: part.yaml, as: part }]\nservices: { m: { ${SMTP} } }`, mail, {
      'part.yaml': `${AUTOWIRE}services: { m: { value: 1 }, notes: { target: ./src/notes.js#Notes } }`,
    });
    expect(await fieldsOf(app, 'part.notes')).toEqual({ mailer: 'Smtp' });
  });
});

describe('types', () => {
  it('match by declaration, never by name or shape', async () => {
    const app = appOf(`${SCAN}services: { notes: { eager: true } }`, {
      'mailer.ts': mail['mailer.ts'],
      'notes.ts': mail['notes.ts'],
      'other.ts': 'interface Mailer { send(): void }\nexport class Other implements Mailer { send() {} }',
    });
    expect(await app.error()).toMatchObject({
      code: 'unknown-service',
      message: expect.stringContaining('no service'),
    });
  });

  it.each([
    ["import { type Db as T } from './db.js';", 'T'],
    ["import type T from './default.js';", 'T'],
    ["import type * as all from './index.js';", 'all.inner.Db'],
    ["import type { Renamed } from './index.js';\ntype T = Renamed;", 'T'],
    ["import type { Db } from '@/db';", 'Db'],
    ["import type { Db } from '#db';", 'Db'],
    ['', "import('./db.js').Db"],
  ])('are followed through %s %s', async (head, type) => {
    const app = appOf(
      SCAN,
      {
        'db.ts': 'export class Db {}',
        'default.ts': "export { Db as default } from './db.js';",
        'renames.ts': "export { Db as Renamed } from './db.js';",
        'index.ts': "export * from './renames.js';\nexport * as inner from './db.js';",
        'a.tsx': `${head}\nexport class A { constructor(readonly db: ${type}) {} }`,
      },
      {
        'package.json': '{ "type": "module", "imports": { "#db": "./src/db.js" } }',
        'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
      },
    );
    expect(await fieldsOf(app, 'a')).toEqual({ db: 'Db' });
  });

  const repos = `class User {} class Order {}
    interface Repo<T> {}
    abstract class Crud<T> { constructor(readonly repo: Repo<T>) {} }
    export class Users implements Repo<User> {}`;

  it("keep their arguments, through a parent's constructor too", async () => {
    const app = appOf(SCAN, {
      'all.ts': `${repos}
        export class Orders implements Repo<Order> {}
        export class OrderCrud extends Crud<Order> {}
        export class Every { constructor(readonly all: Repo<any>[]) {} }`,
    });
    expect(await fieldsOf(app, 'orderCrud')).toEqual({ repo: 'Orders' });
    expect(await fieldsOf(app, 'every')).toEqual({ all: ['Users', 'Orders'] });
  });

  it('name the service whose arguments differ', async () => {
    const app = appOf(`${SCAN}services: { a: { eager: true } }`, {
      'all.ts': `${repos}\nexport class A extends Crud<Order> {}`,
    });
    expect(await app.error()).toMatchObject({
      code: 'unknown-service',
      hint: expect.stringContaining('"users" is Repo<User>'),
    });
  });

  it("of a package are that package's export, with or without its types", async () => {
    const app = appOf(
      `${SCAN}${AUTOWIRE}services: { pool: { target: bare#Pool }, client: { target: typed#Client }, bus: { target: 'node:events#EventEmitter' } }`,
      {
        'a.ts': `import type bare from 'bare';
          import type { Port } from 'typed';
          import type EventEmitter from 'events';
          export class A { constructor(readonly pool: bare.Pool, readonly port: Port, readonly bus: EventEmitter) {} }`,
      },
      {
        'node_modules/bare/package.json': '{ "name": "bare" }',
        'node_modules/bare/index.js': 'exports.Pool = class Pool { constructor(options) {} };',
        'node_modules/typed/package.json': '{ "name": "typed" }',
        'node_modules/typed/index.js': 'exports.Client = class Client { constructor(url) {} };',
        'node_modules/typed/index.d.ts':
          'export interface Port {}\nexport class Client implements Port { constructor(url: string); }',
      },
    );
    expect(await fieldsOf(app, 'a')).toEqual({ pool: 'Pool', port: 'Client', bus: 'EventEmitter' });
  });
});
