// @slow: it runs the compiler.
import { expect, it } from 'vitest';
import { check } from '../../cli/check-json.js';
import { project } from '../../support/project.js';
import { checkTypes } from './fixture-project.js';

const TSCONFIG = { compilerOptions: { strict: true, module: 'nodenext', lib: ['es2022'], types: [] } };
const typedProject = (files) =>
  project({ 'tsconfig.json': JSON.stringify(TSCONFIG), ...files }, ['typescript', 'tsx']);
const brief = ({ diagnostics }) =>
  diagnostics.map(({ severity, message }) => `${severity} ${message.replace(/ \(\S+:\d+\)/, '')}`);

it('asks the compiler for the services that a list or an optional parameter did not get', async () => {
  const config = (more) => `
    autoload: [{ from: ./src, scan: true }]
    services:
      logged: { decorates: rows }
      bound: { bind: { stores: [] } }
      holder: { value: { $inline: { target: ./inline.js#Inline, autowire: true } } }
      ${more}`;
  const app = typedProject({
    'services.yaml': config(''),
    // To TypeScript, Row and Line are one type. wirefile compares declarations, and sees two.
    'src/app.ts': `
      export interface Row { id: string }
      export interface Line { id: string }
      export interface Store<T> { read(): T; write: (item: T) => void }
      abstract class Base<T> { read = (): T => null as T; write = (item: T) => {} }
      export class Rows extends Base<Row> implements Store<Row> {}
      export class Lines extends Base<Line> implements Store<Line> {}
      export class Numbers extends Base<number> implements Store<number> {}
      export class Lookalike extends Base<Row> {}
      export class Logged extends Base<Line> implements Store<Line> {}
      export class Backup { constructor(stores: Store<Row>[]) {} }
      export class Rest { constructor(...stores: Store<Row>[]) {} }
      export class Member { constructor({ later }: { later?: () => Store<{ id: string }> }) {} }
      export class Bound { constructor(stores: Store<Row>[], withDefault: Store<Row>[] = []) {} }`,
    'inline.ts': `
      import type { Row, Store } from './src/app.js';
      export class Inline { constructor(all: Iterable<Store<Row>>) {} }`,
  });
  // Plain `check` knows of the default value. The compiler is not asked about that parameter.
  const keptDefault = expect.stringMatching(/^warning "bound" .* "withDefault", .* keeps a default value$/);
  expect(brief(await check(app))).toEqual([keptDefault]);
  const result = await checkTypes(app.dir);
  expect(result.status).toBe(0);
  const lacks = 'does not get "lines", though TypeScript says that it has that type';
  expect(brief(result)).toEqual([
    `warning "backup" takes Store<Row>[] for its parameter "stores", and ${lacks}`,
    `warning "rest" takes Store<Row>[] for its parameter "stores", and ${lacks}`,
    expect.stringMatching(/"member" .* "later", and does not get "rows", "lines"/),
    keptDefault,
    expect.stringMatching(/"holder" .* "all", and does not get "lines"/),
  ]);
  expect(result.diagnostics[0].hint).toContain(
    "services: { backup: { bind: { stores: ['@rows', '@lines'] } } }",
  );

  app.write(
    'services.yaml',
    config('lines: { checkTypes: false }\n      member: { bind: { later: { $lazy: rows } } }'),
  );
  expect(brief(await checkTypes(app.dir))).toEqual([keptDefault]);
});

it('finds a class whose implements clause only the compiler can work out, and no class that does not fit', async () => {
  const app = typedProject({
    'services.yaml': 'autoload: [{ from: ./src, scan: true }]',
    'src/app.ts': `
      export interface Guard { allows(): boolean }
      interface Ports { guard: Guard; clock: { now(): number } }
      type Port<Name extends keyof Ports> = Ports[Name];
      export class Gate { constructor(guards: Guard[]) {} }
      class Parent implements Port<'guard'> { allows = () => true }
      export class Auth extends Parent {}
      export class Clock implements Port<'clock'> { now = () => 1 }`,
  });
  const warnings = brief(await checkTypes(app.dir));
  expect(warnings).toEqual([expect.stringMatching(/^warning "gate" .* does not get "auth",/)]);
});

it('leaves out a service with checkTypes: false, and still checks the others', async () => {
  const app = typedProject({
    'app.ts':
      'export class Server { constructor(public port: number, public inner?: Server) {} }\nexport class Other {}',
    'services.yaml': `
      services:
        known:
          target: ./app.js#Server
          args: [high, { $inline: { target: ./app.js#Server, args: [low] } }]
          checkTypes: false
        misfit: { target: ./app.js#Other, checkTypes: false }
        user: { target: ./app.js#Server, args: [1, '@misfit'] }
        wrong: { target: ./app.js#Server, args: [high] }`,
    'services.test.yaml': 'services: { misfit: { target: ./app.js#Server, args: [true] } }',
  });
  expect(brief(await checkTypes(app.dir))).toEqual([
    'error "wrong" needs a number for argument 1, but gets a string',
    'error "misfit" needs a number for argument 1, but gets a boolean',
  ]);
});
