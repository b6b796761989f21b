// @slow: it runs the compiler.
import ts from 'typescript';
import { expect, it } from 'vitest';
import { checkTypes } from '../emit/types/fixture-project.js';
import { check } from '../cli/check-json.js';
import { runCli } from '../support/cli.js';
import { appOf, SCAN } from './app.js';
import { randomTypes } from './random-types.js';

const RUNS = Number(process.env.PROPERTY_RUNS ?? 24);
const idOf = (name) => name[0].toLowerCase() + name.slice(1);

it(
  'gives a list only what the type checker accepts, and leaves out nothing else in silence',
  { timeout: 120_000 + RUNS * 500 },
  async () => {
    const seeds = Array.from({ length: RUNS }, (_, index) => randomTypes(index + 1));
    const app = appOf(SCAN, Object.fromEntries(seeds.map(({ text }, index) => [`${index}.ts`, text])), {}, [
      'tsx',
    ]);
    const files = seeds.map((_, index) => app.path(`src/${index}.ts`));
    const program = ts.createProgram(files, {
      strict: true,
      lib: ['lib.es5.d.ts'],
      types: [],
      skipLibCheck: true,
    });
    const checker = program.getTypeChecker();
    expect(ts.getPreEmitDiagnostics(program).map(({ messageText }) => messageText)).toEqual([]);

    const listed = JSON.parse((await runCli(app.dir, ['list', '--format', 'json'])).stdout);
    const { diagnostics } = await check(app);
    const counts = { given: 0, rejected: 0, reported: 0 };
    for (const [index, { text, services, consumers }] of seeds.entries()) {
      const exports = checker.getExportsOfModule(
        checker.getSymbolAtLocation(program.getSourceFile(files[index])),
      );
      const instanceOf = (name) =>
        checker.getDeclaredTypeOfSymbol(exports.find((symbol) => symbol.name === name));
      for (const consumer of consumers) {
        const list = checker.getTypeOfSymbol(instanceOf(consumer).getProperty('all'));
        const [item] = checker.getTypeArguments(list as ts.TypeReference);
        const accepted = services
          .filter((name) => checker.isTypeAssignableTo(instanceOf(name), item))
          .map(idOf);
        // A list that would be wrongly empty is an error, which is not silence.
        const given = listed.services.find(({ id }) => id === idOf(consumer))?.needs;
        if (!given) continue;
        const warnings = diagnostics.filter(({ message }) => message.startsWith(`"${idOf(consumer)}"`));
        const reported = accepted.filter(
          (id) => !given.includes(id) && warnings.some(({ message }) => message.includes(`"${id}"`)),
        );
        expect([...given, ...reported].sort(), `${consumer} in\n${text}`).toEqual(accepted.sort());
        counts.given += given.length;
        counts.reported += reported.length;
        counts.rejected += services.length - accepted.length;
      }
    }
    // The projects must hold enough of each outcome to show anything.
    expect(listed.unwired?.length ?? 0).toBeLessThan(RUNS);
    expect(counts.given).toBeGreaterThan(RUNS * 4);
    expect(counts.rejected).toBeGreaterThan(RUNS * 4);
    expect(counts.reported).toBeGreaterThan(0);
  },
);

const SOURCE = `export class Db { db = 1 }
  interface Missing { missing: 1 }
  export interface Config { port: number; key?: string }
  interface Services { db: Db; config: Config; missing: Missing }
  class Holder { private hidden = 1; db!: Db }
  interface Ask { kind: string }
  interface Handler<Q extends Ask> { handle: (ask: Q) => void }
  export interface Repo<T> { save: (item: T) => T }
  export class OnPing implements Handler<{ kind: 'ping' }> { handle = (ask: { kind: 'ping' }) => {} }
  export class Last { constructor(db: Db, missing: Missing | undefined) {} }
  export class Only { constructor(missing: Missing | undefined, other: Missing | null) {} }
  export class Member { constructor(options: { db: Db; missing: Missing | undefined }) {} }
  export class Some { constructor({ db }: Services, { db: other }: Holder) {} }
  export class Generic<T extends Db[] = Db[]> { constructor({ all }: { all: T; unused: string }) {} }
  export class Picked { constructor({ port, key }: Pick<Config, 'port' | 'key'>, part: Pick<Db, 'db'>) {} }
  export class Bus { constructor(all: Handler<Ask>[]) {} }
  export class Users { constructor(repo: Repo<Db>) {} }
  export interface Port { port: 1 }
  export class Typed implements Port { port = 1 as const; more = 1 }
  export class ByClass { constructor(typed: Typed, port: Port, all: Typed[]) {} }
  export class Wrong { constructor({ db }: Services, missing: Missing | undefined) {} }`;

const typedApp = (more = '') =>
  appOf(
    `${SCAN}services:
  config: { provided: true, type: ./src/all.js#Config }
  repo: { provided: true, type: ./src/all.js#Repo }
  typed: { type: ./src/all.js#Port }
  ${more}`,
    { 'all.ts': SOURCE },
    {
      'tsconfig.json': JSON.stringify({
        compilerOptions: { strict: true, module: 'nodenext', lib: ['es2022'], types: [] },
      }),
    },
    ['typescript', 'tsx'],
  );

it(
  "check --types accepts autowiring's own output, and still judges what bind adds to it",
  { timeout: 120_000 },
  async () => {
    const app = typedApp("wrong: { bind: { db: '@config' } }\n  last: { bind: { db: 1 } }");
    expect(JSON.parse((await runCli(app.dir, ['list', '--format', 'json'])).stdout).unwired).toBeUndefined();
    expect((await checkTypes(app.dir)).diagnostics.map(({ message }) => message)).toEqual([
      '"wrong" needs Db for the parameter "db", but gets Config',
      '"last" needs Db for the parameter "db", but gets a number',
    ]);
  },
);

it('check --types points from an async factory to "as: promise"', { timeout: 120_000 }, async () => {
  const app =
    typedApp(`a: { target: ./src/later.js#Later, args: [{ $inline: { target: ./src/later.js#connect } }] }
  b: { target: ./src/later.js#Later, args: [{ $lazy: db }] }`);
  app.write(
    'src/later.ts',
    `import { Db } from './all.js';
    export const connect = async (): Promise<Db> => new Db();
    export class Later { constructor(db: Promise<Db>) {} }`,
  );
  expect((await checkTypes(app.dir)).diagnostics.map(({ hint }) => hint)).toEqual([
    expect.stringContaining('declare it under "services", and write { $lazyAsync: id, as: promise }'),
    expect.stringContaining('{ $lazyAsync: db, as: promise }'),
  ]);
});
