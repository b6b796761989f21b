import { describe, expect, it } from 'vitest';
import { HOLDS, importClasses, REPORT, SOURCES, tsconfig } from './sources.js';
import { app, tool, WIREFILE } from './tools.js';

const COMPILERS = { '5.2': 'typescript52', '5.8': 'typescript', '6': 'typescript6', '7': 'typescript7' };

const MAIN = `
  ${['autoload', 'http', 'instantiate', 'modules', 'runtime'].map((name) => `export * as ${name} from 'wirefile/${name}';`).join('\n')}
  import * as wirefile from 'wirefile';
  import { createContainerSync } from './container.js';
  import type { Services } from './services.js';
  ${importClasses()}
  const container = createContainerSync<Services>();
  ${REPORT}
  export async function neverCalled(): Promise<string> {
    const typed = await wirefile.createContainer<Services>();
    // @ts-expect-error There is no such service.
    typed.get('nobody');
    // @ts-expect-error It is no number.
    const users: number = container.get('users');
    // @ts-expect-error There is no such option.
    wirefile.createContainerSync('services.yaml', { environment: 'test' });
    // The options do not decide what the services are.
    wirefile.createContainerSync('services.yaml', { values: { a: 1 } }).get<string>('b');
    return typed.get('users').mailer.send();
  }`;

// TypeScript 7 has no node10. With "bundler", only 6 and later can write CommonJS.
const SETTINGS = [
  ['commonjs', 'commonjs', 'node10', ['5.2', '5.8', '6']],
  ['module', 'esnext', 'node10', ['5.2']],
  ['commonjs', 'node16', 'node16', ['5.2', '5.8', '7']],
  ['module', 'node16', 'node16', ['5.2', '7']],
  ['commonjs', 'nodenext', 'nodenext', ['5.2', '6', '7']],
  ['module', 'nodenext', 'nodenext', ['5.2', '6', '7']],
  ['commonjs', 'commonjs', 'bundler', ['7']],
  ['module', 'esnext', 'bundler', ['5.2', '5.8', '7']],
] as const;

describe.each(SETTINGS)(
  'a "%s" package with module %s and resolution %s',
  (type, module, moduleResolution, versions) => {
    it.each(versions)(
      'compiles and runs every entry point, generated types and compiled output with TypeScript %s',
      async (version) => {
        const { run, succeed } = await app(
          {
            ...SOURCES,
            'services.yaml': `${SOURCES['services.yaml']}\n      data: { value: '\${path:./data}' }\n      events: { target: 'node:events#EventEmitter' }`,
            'package.json': { type },
            // No skipLibCheck: the package's own declarations are checked too.
            'tsconfig.json': tsconfig({
              module,
              moduleResolution,
              lib: ['es2022'],
              rootDir: 'src',
              outDir: 'dist',
              ...(version === '6' && { ignoreDeprecations: '6.0' }),
            }),
            'src/main.ts': MAIN,
          },
          ['@types/node'],
        );
        await succeed(...WIREFILE, 'compile', '-o', 'src/container.ts');
        await succeed(...WIREFILE, 'types', '-o', 'src/services.ts');
        await succeed('node', tool(COMPILERS[version], 'bin/tsc'));
        expect(await run('node', 'dist/main.js')).toMatchObject(HOLDS);
      },
    );
  },
);

it("gives a CommonJS app Inversify's own types", async () => {
  const { succeed } = await app(
    {
      'package.json': {},
      'tsconfig.json': tsconfig({ module: 'node16', noEmit: true }),
      'src/main.ts': `
        import { createContainerSync } from 'wirefile';
        createContainerSync().inversify.isBound('a');
        // @ts-expect-error It has no such method.
        createContainerSync().inversify.isTied('a');`,
    },
    ['@types/node'],
  );
  expect((await succeed('node', tool('typescript', 'bin/tsc'))).stdout).toBe('');
});
