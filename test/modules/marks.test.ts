// @slow: it starts many processes.
import { describe, expect, it } from 'vitest';
import { loadConfig } from 'wirefile/autoload';
import { runNode } from '../support/process.js';
import { project, repository } from '../support/project.js';

const SOURCES = {
  'steps/all.ts': `
    import { loadConfig } from 'wirefile/autoload';
    @loadConfig({ order: 2 }) export class Second {}
    @loadConfig({ load: false }) export class All {}
    @loadConfig({ order: 1 })
    export class First {
      runLast() { return 'last'; }
      @loadConfig({ order: 2 }) runField = () => 'field';
      @loadConfig({ order: 1 }) runEarly() { return 'early'; }
      @loadConfig({ load: false }) runNever() { return 'never'; }
      static runB() { return 'b'; }
      @loadConfig({ order: 1 }) static runA() { return 'a'; }
    }
    export const wrapped: (n: number) => number = loadConfig()((n: number) => n);`,
  'main.ts': `
    import { ModuleLoader } from 'wirefile/autoload';
    import { instantiate } from 'wirefile/instantiate';
    import { callMethods } from 'wirefile/modules';
    const classes = await new ModuleLoader().loadClasses('steps');
    const first = await instantiate<object>({ _target_: classes[0] });
    console.log(classes.map(({ name }) => name).join(), String(await callMethods(first, 'run*')), String(await callMethods(classes[0], 'run*')));`,
};
const PRINTED = { status: 0, stdout: 'First,Second early,field,last a,b\n' };

describe.each([
  ['standard', false],
  ['legacy', true],
])('loadConfig as a %s decorator', (_, experimentalDecorators) => {
  const compilerOptions = {
    experimentalDecorators,
    strict: true,
    target: 'ES2022',
    module: 'NodeNext',
    skipLibCheck: true,
    outDir: 'out',
    types: ['node'],
    lib: ['ESNext'],
  };
  const create = () =>
    project({ ...SOURCES, 'tsconfig.json': JSON.stringify({ compilerOptions }) }, [
      'wirefile',
      'tsx',
      '@types/node',
    ]).dir;

  it('orders and skips classes and methods under tsx', async () => {
    expect(await runNode(['--import', 'tsx', 'main.ts'], { cwd: create() })).toMatchObject(PRINTED);
  });

  it('passes the type check, and does the same when tsc has compiled it', { timeout: 180_000 }, async () => {
    const cwd = create();
    expect(await runNode([`${repository}/node_modules/typescript/bin/tsc`], { cwd })).toMatchObject({
      status: 0,
      stdout: '',
    });
    expect(await runNode(['out/main.js'], { cwd })).toMatchObject(PRINTED);
  });
});

describe('loadConfig as a wrapper', () => {
  it('gives back what it was given, and keeps the mark with reflect-metadata', () => {
    const step = () => 1;
    expect(loadConfig({ order: 3 })(step)).toBe(step);
    expect(Reflect.getOwnMetadataKeys(step).map((key) => Reflect.getOwnMetadata(key, step))).toEqual([
      { order: 3 },
    ]);
  });

  it('refuses wrong use', () => {
    expect(() => loadConfig(class {})).toThrow('Call loadConfig first');
    expect(() => loadConfig({ ordr: 1 })).toThrow('Did you mean "order"?');
    expect(() => loadConfig({ order: '1' })).toThrow('must be a number');
    expect(() => loadConfig()({})).toThrow('marks a class, a function or a method');
  });
});
