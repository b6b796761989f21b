import { describe, expect, it } from 'vitest';
import { argumentsOf, packageFiles, taking } from './taking.js';

describe('a list whose type argument is the constraint of its type parameter', () => {
  const HEAD = `interface Ask { kind: string }
    interface Ping { kind: 'ping' }
    interface Handler<Q extends Ask, R = void> { handle(ask: Q): R }
    export class PingHandler implements Handler<Ping> {}
    export class CountHandler implements Handler<Ping, number> {}`;
  const EXACT = 'export class AnyHandler implements Handler<Ask> {}';

  it('takes every type there, and only there', async () => {
    expect(await argumentsOf(HEAD, 'all: Handler<Ask>[]')).toEqual([['PingHandler']]);
    expect(await argumentsOf(`${HEAD}\n${EXACT}`, 'all: Handler<Ask>[]')).toEqual([
      ['PingHandler', 'AnyHandler'],
    ]);
  });

  it('does not widen a single parameter', async () => {
    expect(await argumentsOf(`${HEAD}\n${EXACT}`, 'one: Handler<Ask>')).toEqual(['AnyHandler']);
    expect((await taking(HEAD, 'one: Handler<Ask>').error()).hint).toContain(
      '"pingHandler" is Handler<Ping>',
    );
  });
});

describe('a generic service', () => {
  const HEAD = `export interface User { name: string }
    interface Order { total: number }
    export interface Repo<T> {}
    export type UserRepo = Repo<User>;`;
  const MEMORY = `${HEAD}\nexport class Memory<T> implements Repo<T> {}`;

  it('fills a required parameter of any instantiation, and no list or optional one', async () => {
    const parameters = 'a: Repo<User>, b: Memory<Order>, all: Repo<User>[], c?: Repo<User>';
    expect(await argumentsOf(MEMORY, parameters)).toEqual(['Memory', 'Memory', []]);
    expect(await argumentsOf(MEMORY, 'options?: { repo: Repo<User> }')).toEqual([]);
  });

  it('gives way to any service that fits', async () => {
    const services = 'written: { target: ./src/all.js#Memory }';
    const head = `${MEMORY}\nexport class Users implements Repo<User> {}`;
    expect(await argumentsOf(head, 'a: Repo<User>, b: Repo<Order>', { services })).toEqual([
      'Users',
      'Memory',
    ]);
  });

  it('may be a "type" with no arguments, or a factory', async () => {
    const services = 'store: { value: stored, type: ./src/all.js#Repo }';
    expect(await argumentsOf(HEAD, 'a: Repo<User>, b: Repo<Order>', { services })).toEqual([
      'stored',
      'stored',
    ]);
    const head = `${HEAD}\nexport const make = <T,>(): Repo<T> => 'made';`;
    const factory = 'made: { target: ./src/all.js#make }';
    expect(await argumentsOf(head, 'a: Repo<User>, b?: Repo<Order>', { services: factory })).toEqual([
      'made',
    ]);
  });

  it('is only the instantiation that its "type" names', async () => {
    const services = 'memory: { type: ./src/all.js#UserRepo }';
    expect(await argumentsOf(MEMORY, 'a?: Repo<User>', { services })).toEqual(['Memory']);
    expect((await taking(MEMORY, 'a: Repo<Order>', { services }).error()).code).toBe('unknown-service');
  });

  it('has its default type arguments, even if an interface of its name has none', async () => {
    const head = `${HEAD}\nexport interface Api<T> {}\nexport class Api<T = User> implements Repo<T> {}`;
    expect(await argumentsOf(head, 'a: Api, b?: Repo<User>, c?: Repo<Order>')).toEqual(['Api', 'Api']);
  });

  it.each([
    ['export class Same<T> implements Pair<T, T> {}', 'Pair<User, Order>'],
    ['export class Keyed<T> implements Pair<string, T> {}', 'Pair<number, User>'],
    ['export class Named<T extends User> implements Repo<T> {}', 'Repo<Order>'],
  ])('such as %s is no %s', async (service, type) => {
    const app = taking(`${HEAD}\ninterface Pair<A, B> {}\n${service}`, `a: ${type}`);
    expect((await app.error()).code).toBe('unknown-service');
  });

  it('is ambiguous beside another', async () => {
    const app = taking(`${MEMORY}\nexport class Sql<T> implements Repo<T> {}`, 'a: Repo<User>');
    expect((await app.error()).message).toContain('"memory", "sql"');
  });
});

describe('type arguments', () => {
  const files = {
    'src/other.ts': `import type { Box } from './all.js';
      interface Row { other: true }
      declare const brand: unique symbol;
      export class Rows implements Box<{ [k: string]: Row }> {}
      export class Branded implements Box<string & { [brand]: true }> {}`,
  };
  const HEAD = `export interface Box<T> {}
    interface Row { own: true }
    declare const brand: unique symbol;
    const one = 1, two = 1;`;
  const boxOf = (offered, wanted) =>
    argumentsOf(`${HEAD}\nexport class Own implements Box<${offered}> {}`, `box?: Box<${wanted}>`, { files });

  it.each([
    ['{ [k: string]: Row }', '{ [key: string]: Row; }'],
    ['string & { [brand]: true }', '{ [brand]: true } & string'],
    ['readonly Row[]', 'ReadonlyArray<Row>'],
    ['typeof one', 'typeof one'],
    ["Pick<Row, 'own'>", "Pick<Row, 'own'>"],
  ])('match if they are %s and %s', async (offered, wanted) => {
    expect(await boxOf(offered, wanted)).toEqual(['Own']);
  });

  it.each([
    ['1', '{ [k: string]: Row }'],
    ['1', 'string & { [brand]: true }'],
    ['{ a: 1; [k: string]: 1 }', '{ a: 1 }'],
    ['readonly Row[]', 'Row[]'],
    ['readonly [Row]', '[Row]'],
    ['{ readonly a: Row }', '{ a: Row }'],
    ['(a: Row) => void', '(...a: Row) => void'],
    ['typeof one', 'typeof two'],
  ])('do not match if they are %s and %s', async (offered, wanted) => {
    expect(await boxOf(offered, wanted)).toEqual([]);
  });
});

describe("a library's generic factory", () => {
  const files = packageFiles(
    'kit',
    `type Parsed<T> = { [K in keyof T]: T[K] };
    export interface Sql<Types = {}, Rows = any[]> {}
    export declare function connect<T = {}, R = unknown[]>(): Sql<Parsed<T>, R> & { end(): void };`,
    "export const connect = () => 'sql';",
  );
  const HEAD = "import type { Sql } from 'kit';";
  const services = 'main: { target: kit#connect }';

  it('gives the type as it is written without arguments, and any instantiation to a required parameter', async () => {
    const parameters = 'a: Sql, all: Sql[], b: Sql<{ x: 1 }>, c?: Sql, d?: Sql<{ x: 1 }>';
    expect(await argumentsOf(HEAD, parameters, { services, files })).toEqual(['sql', ['sql'], 'sql', 'sql']);
  });
});
