// @slow: it starts many processes.
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { createContainer, createContainerSync, loadPlan } from 'wirefile';
import { runCli } from '../support/cli.js';
import { failureOf } from '../support/errors.js';
import { runAndListLoaded } from '../support/loaded-code.js';
import { runNode } from '../support/process.js';
import { appOf, names, SCAN } from './app.js';

const SOURCES = {
  'a.ts': `export interface Port {}
    export class Db implements Port {}
    export class Entity { constructor(id: string) {} }
    export class A {
      constructor(readonly own: Port = 'default', readonly db: Port) {}
    }`,
};

/** What tsc writes for those sources when strictNullChecks is off, so that only the JavaScript shows the default. */
const DIST = {
  'dist/a.d.ts': `export interface Port {}
    export declare class Db implements Port {}
    export declare class Entity { constructor(id: string); }
    export declare class A { constructor(own: Port, db: Port); }`,
  'dist/a.js': `export class Db {}
    export class Entity { constructor(id) {} }
    export class A { constructor(own = 'default', db) { this.own = own; this.db = db; } }`,
};
const NEVER_IMPORTED = {
  'throws.ts': "throw new Error('imported');\nexport class User { constructor(id: string) {} }",
  'wip.ts': 'export class Wip { run( {',
};
const WIRED = { own: 'default', db: 'Db' };
const remap = { './src': './dist' };
const fieldsOf = (container) => names({ ...container.get('a') });

describe('autowiring works', () => {
  it('in createContainerSync, with only dist shipped', () => {
    expect(fieldsOf(createContainerSync(appOf(SCAN, {}, DIST).config, { remap }))).toEqual(WIRED);
  });

  it('from a plan that has been cloned, with no types left to read', async () => {
    const app = appOf(SCAN, {}, DIST);
    const plan = structuredClone(await loadPlan(app.config, { remap }));
    rmSync(app.path('dist/a.d.ts'));
    const container = await createContainer(plan);
    expect(fieldsOf(container)).toEqual(WIRED);
    expect((await failureOf(() => container.get('entity'))).message).toContain('"id"');
  });

  it.each([
    ['under tsx', 'wirefile'],
    ['in compiled output', './container.js'],
  ])('%s', async (_, from) => {
    const main = `import { createContainer } from '${from}';\nconsole.log((await createContainer()).get('a'));`;
    const app = appOf(SCAN, { ...SOURCES, ...NEVER_IMPORTED }, { 'main.ts': main }, ['wirefile', 'tsx']);
    if (from !== 'wirefile') {
      expect(await runCli(app.dir, ['compile', '-o', 'container.ts'])).toMatchObject({ status: 0 });
      rmSync(app.config);
    }
    const result = await runNode(['--import', 'tsx', 'main.ts'], { cwd: app.dir });
    expect(result).toMatchObject({ stderr: '', stdout: "A { own: 'default', db: Db {} }\n" });
  });

  it('under tsx, though a scanned file imports the module that awaits the container', async () => {
    const sources = {
      ...SOURCES,
      'boot.ts':
        "import { createContainer } from 'wirefile';\nexport const container = await createContainer();",
      'legacy.ts':
        "import { container } from './boot.js';\nexport class Legacy { db = container.get('db'); }",
    };
    const main =
      "import { container } from './src/boot.js';\nconsole.log(await container.getAsync('legacy'));";
    const app = appOf(SCAN, sources, { 'main.ts': main }, ['wirefile', 'tsx']);
    const { stdout, stderr } = await runNode(['--import', 'tsx', 'main.ts'], { cwd: app.dir });
    expect(stdout, stderr).toBe('Legacy { db: Db {} }\n');
    expect(stderr).toContain('without waiting for "./src/legacy.ts#Legacy"');
  });

  it('from CommonJS output whose classes are in a shared chunk', () => {
    const app = appOf(
      SCAN,
      {},
      {
        'package.json': '{}',
        'dist/a.d.ts': DIST['dist/a.d.ts'],
        'dist/a.js': "const chunk = require('../chunk.js');\nexports.Db = chunk.Db;\nexports.A = chunk.A;",
        'chunk.js': `${DIST['dist/a.js'].replaceAll('export ', '')}\nexports.Db = Db;\nexports.A = A;`,
      },
    );
    expect(fieldsOf(createContainerSync(app.config, { remap }))).toEqual(WIRED);
  });
});

describe('the cache', () => {
  const folder = 'node_modules/.cache/wirefile';
  const MAIN = `const { createContainerSync } = require('wirefile');
    createContainerSync(process.argv[2], { remap: ${JSON.stringify(remap)} });`;
  const cachedApp = () =>
    appOf(SCAN, {}, { ...DIST, 'main.cjs': MAIN, 'plain.yaml': 'services: { a: { value: 1 } }' }, [
      'wirefile',
    ]);
  const open = (app) => fieldsOf(createContainerSync(app.config, { remap }));
  const fileOf = (app) => app.path(folder, readdirSync(app.path(folder))[0]);

  it('spares the next boot the parser, and a config with no autowiring the reader too', async () => {
    const app = cachedApp();
    const boot = async (config) => {
      const { loaded } = await runAndListLoaded(app, ['main.cjs', config]);
      return [loaded.includes('babel'), loaded.includes('reader')].join();
    };
    expect([await boot('plain.yaml'), await boot('services.yaml')]).toEqual(['false,false', 'true,true']);
    const { ino } = statSync(fileOf(app));
    expect(await boot('services.yaml')).toBe('false,true');
    expect(statSync(fileOf(app)).ino).toBe(ino);
  });

  it('goes by content, so an edit of the same length is seen', async () => {
    const app = cachedApp();
    open(app);
    app.write('dist/a.d.ts', DIST['dist/a.d.ts'].replace('db: Port', 'db: Gone'));
    expect((await failureOf(() => open(app))).message).toContain('Gone');
  });

  it.each([
    ['empty', () => ''],
    ['cut short', (text) => text.slice(0, text.length / 2)],
    ['altered', (text) => text.replaceAll('"Db"', '"Xx"')],
  ])('changes nothing if it is %s', (_, damage) => {
    const app = cachedApp();
    open(app);
    const whole = readFileSync(fileOf(app), 'utf8');
    writeFileSync(fileOf(app), damage(whole));
    expect(open(app)).toEqual(WIRED);
    expect(readFileSync(fileOf(app), 'utf8')).toBe(whole);
  });

  it('changes nothing if it cannot be written', () => {
    const [blocked, taken] = [cachedApp(), cachedApp()];
    blocked.write('node_modules/.cache', 'a file');
    open(taken);
    const file = fileOf(taken);
    rmSync(file);
    mkdirSync(file);
    expect([open(blocked), open(taken)]).toEqual([WIRED, WIRED]);
    expect(readdirSync(taken.path(folder))).toHaveLength(1);
  });

  it('is whole after boots that race', async () => {
    const app = cachedApp();
    const boot = () => runNode(['main.cjs', 'services.yaml'], { cwd: app.dir });
    expect((await Promise.all([boot(), boot(), boot()])).map(({ status }) => status)).toEqual([0, 0, 0]);
    expect(readdirSync(app.path(folder))).toHaveLength(1);
    const { loaded } = await runAndListLoaded(app, ['main.cjs', 'services.yaml']);
    expect([loaded.includes('babel'), loaded.includes('reader')].join()).toBe('false,true');
  });
});
