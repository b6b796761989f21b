import { describe, expect, it } from 'vitest';
import { failureOf } from '../support/errors.js';
import { appOf, AUTOWIRE, names, SCAN } from './app.js';

const HEAD = `export class Db {}
export interface Guard {}
export class Auth implements Guard {}
export class Quota implements Guard {}
export interface Missing {}
`;

/** An app whose service "it" is the list of the arguments that a factory with these parameters gets. */
function taking(parameters, keys = '', { head = '', services = '', top = '' } = {}) {
  return appOf(
    `${SCAN}${top}services:\n  it: { target: ./src/all.js#take, autowire: true, ${keys} }\n  ${services}`,
    { 'all.ts': `${HEAD}${head}\nexport function take(${parameters}): unknown[] { return [...arguments]; }` },
    {},
    ['wirefile'],
  );
}
const argumentsOf = async (...rest: Parameters<typeof taking>) => (await taking(...rest).open()).get('it');

describe('a parameter', () => {
  it.each([
    [
      'a: Guard[], b: readonly Guard[], c: Iterable<Guard>, d: ReadonlyArray<Guard>',
      '',
      Array(4).fill(['Auth', 'Quota']),
    ],
    ['none: Missing[]', '', [[]]],
    ['db: Db, ...guards: Guard[]', '', ['Db', 'Auth', 'Quota']],
    ['db: Db, ...rest: any[]', '', ['Db']],
    ['a: Missing | undefined, db?: Db, c?: Missing, d?: string', '', [undefined, 'Db']],
    ['a: Db = new Db(), db: Db', '', [undefined, 'Db']],
    ['a: Db = new Db()', "bind: { ./src/all.js#Db: '@auth' }", ['Auth']],
    ['a = new Db()', "bind: { ./src/all.js#Db: '@auth' }", ['Auth']],
    ['url: string, db: Db', 'args: [x]', ['x', 'Db']],
    ['db: Db, port: number', "bind: { port: '${env.int:PORT:-80}' }", ['Db', 80]],
    ['{ db, size = 1 }: { db: Db; size?: number; other: Missing }', '', [{ db: 'Db' }]],
    ['options: { db: Db; deep: { all: Guard[] } }', '', [{ db: 'Db', deep: { all: ['Auth', 'Quota'] } }]],
    ['options: { db: Db; url: string }', 'args: { url: x }', [{ url: 'x', db: 'Db' }]],
    ['options: { url: string }, db: Db', 'args: { url: x }', [{ url: 'x' }, 'Db']],
    ['db: Db, options: { url: string }', 'args: { url: x }', ['Db', { url: 'x' }]],
    ['a: { url: string }, b: { url: string }', 'bind: { url: x, b.url: y }', [{ url: 'x' }, { url: 'y' }]],
    ['{ db, size }: { db?: Db; size?: number } = {}', '', []],
    ['{ db, size }: { db?: Db; size?: number } = {}', 'bind: { size: 2 }', [{ db: 'Db', size: 2 }]],
    ['options?: { size?: number }', '', []],
    ['options?: { db: Db; size: number }', '', []],
    ['a: unknown', "bind: { a: { $inline: { target: './src/all.js#take', args: [1] } } }", [[1]]],
  ])('(%s) with {%s} gets its value', async (parameters, keys, expected) => {
    expect(names(await argumentsOf(parameters, keys))).toEqual(expected);
  });

  it.each([
    ['interface Deps { db: Db }', '{ db }: Deps', '', [{ db: 'Db' }]],
    ['interface Deps { db: Db }', '{ db }: Readonly<Deps>', '', [{ db: 'Db' }]],
    ['interface Deps { db: Db; no: Missing }', "{ db }: Pick<Deps, 'db'>", '', [{ db: 'Db' }]],
    ['type Deps = { db: Db }', 'deps: Deps', '', [{ db: 'Db' }]],
    [
      'interface Options { db: Db; url: string }',
      'options: Options',
      'args: { url: x }',
      [{ url: 'x', db: 'Db' }],
    ],
    ['type Guards = readonly Guard[]', 'guards: Guards', '', [['Auth', 'Quota']]],
    ['type Logger = { info(): void }', 'logger?: Logger', '', []],
  ])('may be of the type %s', async (head, parameters, keys, expected) => {
    expect(names(await argumentsOf(parameters, keys, { head }))).toEqual(expected);
  });

  it('gets a promise, a function, or the container', async () => {
    const head = "import type { Container } from 'wirefile';";
    const container = await taking('a: Promise<Db>, b: () => Db, c: () => Promise<Db>, d: Container', '', {
      head,
    }).open();
    const [a, b, c, d] = container.get('it');
    expect(names([a, c()])).toEqual(['Promise', 'Promise']);
    for (const db of [await a, b(), await c()]) expect(db).toBe(container.get('db'));
    expect(d).toBe(container);
  });

  it("does not take another Container for wirefile's", async () => {
    expect((await taking('c: Container', '', { head: 'interface Container {}' }).error()).code).toBe(
      'unknown-service',
    );
  });

  it('is bound by the type inside its function, and is told the bind in that form', async () => {
    const [get] = await argumentsOf('get: () => Guard', "bind: { ./src/all.js#Guard: '@quota' }");
    expect(names(get())).toBe('Quota');
    expect((await taking('get: () => Guard').error()).hint).toContain('bind: { get: { $lazy: auth } }');
  });

  it('is ambiguous even if it is optional', async () => {
    expect((await taking('guard?: Guard').error()).code).toBe('ambiguous');
    expect((await taking('options?: { guard?: Guard }').error()).code).toBe('ambiguous');
  });

  it.each([
    ['db: string', 'a primitive'],
    ['db: Db | Auth', 'a union'],
    ['db: Db | Auth | string', 'a union'],
    ['db: any', '"any"'],
    ['db', 'no type'],
    ['db: string[]', 'a primitive'],
    ['db: Url', 'a primitive'],
    ['db: Level', 'an enum'],
    ['db: (name: string) => Db', 'such a function'],
  ])('(%s) is never guessed', async (parameters, what) => {
    const error = await taking(parameters, '', { head: 'type Url = string; enum Level { a }' }).error();
    expect(error.code).toBe('unknown-service');
    expect(error.message).toMatch(new RegExp(`parameter "db" \\(.*all.ts:7:22\\).*${what} is never guessed`));
    expect(error.hint).toContain('bind: { db: … }');
  });

  it('drops what "when" leaves out from a list, and from an optional one', async () => {
    const services = "auth: { when: '${env.bool:ON}' }\n  db: { when: '${env.bool:ON}' }";
    const app = taking('guards: Guard[], db?: Db', '', { services });
    const get = async (ON) => names((await app.open({ envVars: { ON } })).get('it'));
    expect(await get('true')).toEqual([['Auth', 'Quota'], 'Db']);
    expect(await get('false')).toEqual([['Quota'], undefined]);
    expect((await taking('db: Db', '', { services }).error({ envVars: { ON: 'false' } })).message).toContain(
      '"when"',
    );
  });

  it('leaves a composite out of its own list', async () => {
    const head = 'export class All implements Guard { constructor(readonly guards: Guard[]) {} }';
    expect(names((await taking('', '', { head }).open()).get('all').guards)).toEqual(['Auth', 'Quota']);
  });

  it("is left to a partial's caller if nothing is offered", async () => {
    expect(names((await argumentsOf('db: Db, id: string, auth: Auth', 'partial: true'))('x'))).toEqual([
      'Db',
      'x',
    ]);
  });

  it('is an error if a param stands for all the args, and a service may be missing from them', async () => {
    const top = 'params: { options: { url: x } }\n';
    expect(await argumentsOf('options: { url: string }', "args: '${options}'", { top })).toEqual([
      { url: 'x' },
    ]);
    expect(
      (await taking('options: { url: string; db: Db }', "args: '${options}'", { top }).error()).code,
    ).toBe('bad-value');
  });
});

describe('bind', () => {
  it.each([
    ['bind: { bd: 1 }', 'Did you mean "db"?'],
    ['args: [1], bind: { db: 1 }', 'gives that parameter already'],
    ['bind: { ./src/all.js#Guard: 1 }', 'of the type Guard'],
  ])('{%s} is an error, since it is not used', async (keys, hint) => {
    expect(await taking('db: Db', keys).error()).toMatchObject({
      code: 'bad-value',
      line: 3,
      hint: expect.stringContaining(hint),
    });
  });

  it('is an error if it names no type', async () => {
    expect((await taking('', 'bind: { ./src/all.js#Gard: 1 }').error()).message).toMatch(
      /names no type.*no type "Gard"/,
    );
  });

  it('is an error on a service that is not autowired', async () => {
    const app = appOf(`${AUTOWIRE}services: { map: { target: global#Map, bind: { a: 1 } } }`, {});
    expect((await app.error()).message).toBe('"map" has "bind", but is not autowired');
  });

  it("need be used by only one of an entry's finds", async () => {
    const app = (key) =>
      appOf(`autoload: [{ from: ./src, scan: true, service: { bind: { ${key}: x } } }]`, {
        'all.ts': 'export class A {}\nexport class B { constructor(readonly url: string) {} }',
      });
    expect((await app('url').open()).get('b').url).toBe('x');
    expect((await app('uri').error()).code).toBe('bad-value');
    for (const double of [{ values: { b: 1 } }, { overrides: { services: { b: { value: 1 } } } }]) {
      expect((await app('url').open(double)).get('b')).toBe(1);
    }
  });
});

describe('autowire: name', () => {
  const sources = {
    'all.js': `export class A { constructor(db, { url, size = 1 }, container) { Object.assign(this, { db, url, size, container }); } }
      export const wrap = ({ db }) => ['wrapped', db];
      export const typo = (bd) => bd;`,
  };
  const yaml = (mode, more) =>
    `defaults: { autowire: ${mode} }\nservices: { db: { value: 1 }, url: { value: x }, size: { value: 9 }, ${more} }`;

  it('gives each parameter and member the service with its id', async () => {
    const container = await appOf(
      yaml('name', 'a: { target: ./src/all.js#A }, w: { target: ./src/all.js#wrap, decorates: db }'),
      sources,
    ).open();
    expect({ ...container.get('a') }).toEqual({ db: ['wrapped', 1], url: 'x', size: 1, container });
  });

  it('offers the near id', async () => {
    const error = await appOf(yaml('name', 't: { target: ./src/all.js#typo }'), sources).error();
    expect(error).toMatchObject({
      code: 'unknown-service',
      hint: expect.stringContaining("bind: { bd: '@db' }"),
    });
  });

  it('is never what autowire: true falls back on', async () => {
    expect((await appOf(yaml('true', 'w: { target: ./src/all.js#wrap }'), sources).error()).hint).toContain(
      'autowire: name',
    );
  });

  it('reads a class from code, and its parent', async () => {
    class Base {
      constructor(readonly db) {}
    }
    const overrides = { services: { a: { target: class extends Base {} } } };
    expect((await appOf(yaml('name', 'a: { value: 0 }'), {}).open({ overrides })).get('a').db).toBe(1);
    const error = await failureOf(appOf(yaml('true', 'a: { value: 0 }'), {}).open({ overrides }));
    expect(error.message).toContain('a target from code has no types');
  });
});

describe('defaults', () => {
  it('autowire inline services', async () => {
    const yaml = `${SCAN}${AUTOWIRE}services: { it: { value: [{ $inline: { target: ./src/all.js#A } }] } }`;
    const container = await appOf(yaml, {
      'all.ts': `${HEAD}export class A { constructor(readonly db: Db) {} }`,
    }).open();
    expect(container.get('it')[0].db).toBe(container.get('db'));
    expect(container.has('a')).toBe(false);
  });

  it('let an inline service ask for its owner later', async () => {
    const yaml = `${AUTOWIRE}services: { owner: { target: ./src/all.js#Owner, args: [{ $inline: { target: ./src/all.js#Part } }] } }`;
    const app = appOf(yaml, {
      'all.ts':
        'export class Part { constructor(readonly owner: () => Owner) {} }\nexport class Owner { constructor(readonly part: Part) {} }',
    });
    const owner = (await app.open()).get('owner');
    expect(owner.part.owner()).toBe(owner);
  });

  it('autowire an inline service in params', async () => {
    const yaml = `${AUTOWIRE}params: { a: { $inline: { target: ./src/all.js#A } } }\nservices:\n  it: { value: '\${a}' }\n`;
    const sources = { 'all.ts': `${HEAD}export class A { constructor(readonly db: Db) {} }` };
    const container = await appOf(`${yaml}  db: { target: ./src/all.js#Db }`, sources).open();
    expect(container.get('it').db).toBe(container.get('db'));
    expect(await appOf(yaml, sources).error()).toMatchObject({ code: 'unknown-service', line: 2 });
  });

  it("leave Inversify's decorated classes to their decorators", async () => {
    const app = appOf(
      `${SCAN}services: { other: { value: 7 } }`,
      {
        'all.ts': `import { inject, injectable } from 'inversify';
          export class Db {}
          @injectable() export class A { constructor(@inject('other') readonly db: Db) {} }`,
      },
      { 'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true } }' },
      ['inversify'],
    );
    expect((await app.open()).get('a').db).toBe(7);
  });
});
