// @slow: it runs the compiler.
import { rmSync } from 'node:fs';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { createContainerSync } from 'wirefile';
import { appOf, names, SCAN } from './app.js';

const SOURCE = `import { injectable } from 'inversify';
  import { loadConfig } from 'wirefile/autoload';
  const traced = (..._: any[]): any => undefined;
  export interface Step { next(): void }
  export class Last implements Step {}
  @loadConfig({ load: false }) export class Off implements Step {}
  @loadConfig({ order: 2 }) export class Second implements Step {}
  export const First = loadConfig({ order: 1 })(class First {});
  @traced export class Traced {
    static readonly self = Traced;
    constructor(readonly own: Last = 'default', readonly steps: Step[]) {}
    @traced run(): void {}
  }
  @injectable() export class Decorated {
    constructor(readonly last?: Last) {}
  }
  export default class {
    members: unknown;
    constructor({ last, second = 'default' }: { last: Last; second?: Second }) { this.members = { last, second }; }
  }`;

// The compiler is spared the real declarations.
const PACKAGES =
  "declare module 'wirefile/autoload' { function loadConfig(mark: object): <T>(value: T) => T; }";

it.each([
  ['ES modules', 'standard', ts.ModuleKind.ES2022],
  ['ES modules', 'legacy', ts.ModuleKind.ES2022],
  ['CommonJS', 'standard', ts.ModuleKind.CommonJS],
  ['CommonJS', 'legacy', ts.ModuleKind.CommonJS],
])(
  'wires %s with %s decorators from their declarations as from their source',
  (format, decorators, module) => {
    const manifest = { 'package.json': format === 'CommonJS' ? '{}' : '{ "type": "module" }' };
    const app = appOf(SCAN, { 'nameless.ts': SOURCE, 'packages.d.ts': PACKAGES }, manifest, [
      'wirefile',
      'inversify',
    ]);
    const emitted = new Map<string, string>();
    ts.createProgram([app.path('src/nameless.ts'), app.path('src/packages.d.ts')], {
      ...{ module, target: ts.ScriptTarget.ES2022, experimentalDecorators: decorators === 'legacy' },
      ...{ declaration: true, noCheck: true, noLib: true, noResolve: true, types: [] },
      ...{ rootDir: app.path('src'), outDir: '/dist' },
    }).emit(undefined, (file, text) => void emitted.set(file, text));

    const expectWired = (): void => {
      const container = createContainerSync(app.config, { remap: { './src': './dist' } });
      expect(container.ids).toEqual(['first', 'second', 'last', 'traced', 'decorated', 'nameless']);
      expect(names(['traced', 'decorated', 'nameless'].map((id) => ({ ...container.get(id) })))).toEqual([
        { own: 'default', steps: ['Second', 'Last'] },
        { last: undefined },
        { members: { last: 'Last', second: 'default' } },
      ]);
    };
    app.write('dist/nameless.js', emitted.get('/dist/nameless.js'));
    expectWired();
    app.write('dist/nameless.d.ts', emitted.get('/dist/nameless.d.ts'));
    rmSync(app.path('src'), { recursive: true });
    expectWired();
  },
);
