// @slow: it runs the compiler.
import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { runCli } from '../../support/cli.js';
import { dedent, project } from '../../support/project.js';

async function generate(files, packages = []) {
  const made = project(files, packages);
  expect(await runCli(made.dir, ['types', '-o', 'generated.ts'])).toMatchObject({ status: 0, stderr: '' });
  return { ...made, text: readFileSync(made.path('generated.ts'), 'utf8') };
}

describe('generated types', () => {
  it('name the classes of plain services, with no call and no operator', async () => {
    const { text } = await generate({
      'courses/creator.ts': 'export class Creator {}',
      'videos/creator.ts': 'export class Creator {}',
      'repo.ts': 'export default class Repo<Row> { rows: Row[] = []; }',
      'index.ts': "export { Creator as Services } from './videos/creator.js';",
      'services.yaml': `
        services:
          courses: { target: ./courses/creator.js#Creator }
          videos: { target: ./videos/creator.js }
          repo: { target: ./repo.js, description: Holds rows }
          renamed: { target: ./index.js#Services }
          either:
            select: \${env:KIND:-a}
            cases: { a: '@repo', b: { target: ./courses/creator.js } }`,
    });
    expect(text.slice(text.indexOf('import'))).toBe(
      dedent(`
        import type { Creator } from './courses/creator.js';
        import type { Creator as VideosCreator } from './videos/creator.js';
        import type Repo from './repo.js';
        import type { Services as Services2 } from './index.js';

        export interface Services {
          courses: Creator;
          videos: VideosCreator;
          /** Holds rows */
          repo: Repo<any>;
          renamed: Services2;
          either: Services['repo'] | Creator;
        }
        `),
    );
  });

  it('hold nothing that a bind gives', async () => {
    const { text } = await generate({
      'login.ts': 'export function login<T>(password: string): T[] { return []; }',
      'services.yaml':
        'services: { login: { target: ./login.js#login, autowire: true, bind: { password: hunter2 } } }',
    });
    expect(text).toContain('login');
    expect(text).not.toContain('hunter2');
  });
});

const MIXED = {
  'app.ts': `
    export class Plain { plain = 1; }
    export const Expression = class { expression = 1; };
    export const Other = Plain;
    export default class Main { main = 1; }
    export async function open() { return { opened: 1 }; }
    export function pick(kind: string): { text: 1 };
    export function pick(kind: number): { count: 1 };
    export function pick(kind: unknown): unknown { return kind; }`,
  'modern.mts': 'export class Modern { modern = 1; }',
  'common.cts': 'export default class Common { common = 1; }',
  'whole.cts': 'class Whole { whole = 1; }\nexport = Whole;',
  'untyped.js': 'export class Untyped {}',
  'services.yaml': `
    services:
      plain: { target: ./app.js#Plain }
      expression: { target: ./app.js#Expression }
      other: { target: ./app.js#Other }
      main: { target: ./app.js }
      opened: { target: ./app.js#open }
      picked: { target: ./app.js#pick, args: [a] }
      modern: { target: ./modern.mjs#Modern }
      common: { target: ./common.cjs }
      whole: { target: ./whole.cjs }
      untyped: { target: ./untyped.js#Untyped }`,
  'use.ts': `
    import type { Services } from './generated.js';
    type Has<T, Key> = 0 extends 1 & T ? false : Key extends keyof T ? true : false;
    export const all: [
      Has<Services['plain'], 'plain'>,
      Has<Services['expression'], 'expression'>,
      Has<Services['other'], 'plain'>,
      Has<Services['main'], 'main'>,
      Has<Services['opened'], 'opened'>,
      Has<Services['picked'], 'text'>,
      Has<Services['modern'], 'modern'>,
      Has<Services['common'], 'common'>,
      Has<Services['whole'], 'whole'>,
    ] = [true, true, true, true, true, true, true, true, true];
    export const open: Services['untyped'] = 1;`,
};

describe.each(['module', 'commonjs'])('in a project of type %s, generated types', (type) => {
  it('compile under every module resolution', async () => {
    const { path, dir } = await generate({ ...MIXED, 'package.json': JSON.stringify({ type }) });
    const modes = { node10: 'commonjs', node16: 'node16', nodenext: 'nodenext', bundler: 'preserve' };
    for (const [moduleResolution, module] of Object.entries(modes)) {
      const settings = {
        module,
        moduleResolution,
        strict: true,
        noUnusedLocals: true,
        lib: ['es5'],
        types: [],
      };
      const program = ts.createProgram(
        [path('use.ts')],
        ts.convertCompilerOptionsFromJson(settings, dir).options,
      );
      const errors = ['generated.ts', 'use.ts']
        .flatMap((name) => program.getSemanticDiagnostics(program.getSourceFile(path(name))))
        .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '));
      expect(errors, moduleResolution).toEqual([]);
    }
  });
});
