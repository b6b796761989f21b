import { describe, expect, it } from 'vitest';
import { ERASABLE, importClasses, SOURCES, tsconfig } from './sources.js';
import { app, tool, WIREFILE } from './tools.js';

const JEST = { 29: tool('jest29', 'bin/jest.js'), 30: tool('jest', 'bin/jest.js') };

const TRANSFORMS = {
  'ts-jest': (useESM) => [tool('ts-jest'), { useESM }],
  Babel: () => [
    tool('babel-jest'),
    {
      presets: [
        [tool('@babel/preset-env'), { targets: { node: 'current' } }],
        tool('@babel/preset-typescript'),
      ],
    },
  ],
  swc: () => [tool('@swc/jest'), { jsc: { parser: { syntax: 'typescript' }, target: 'es2022' } }],
};

const WITH_PACKAGE = {
  ...SOURCES,
  'services.yaml': `${SOURCES['services.yaml']}\n      web: { target: 'hono#Hono' }\n      events: { target: 'node:events#EventEmitter' }`,
};

const ASSERTIONS = `
  expect(container.get('users')).toBeInstanceOf(Users);
  expect(container.get<Users>('users').mailer).toBeInstanceOf(Mailer);
  expect(container.get<Users>('users').mailer.send()).toBe('mock');
  expect(container.get('web')).toBeInstanceOf(Hono);
  expect(container.get('events')).toBeInstanceOf(EventEmitter);
  expect(() => container.get('nobody')).toThrow(WirefileError);
  await container.dispose();`;
const IMPORTS = `
  import { EventEmitter } from 'node:events';
  import { Hono } from 'hono';
  import { createContainer, createContainerSync, WirefileError } from 'wirefile';
`;
const MOCK = "() => ({ Mailer: class { send() { return 'mock'; } } })";
const JEST_TOOLS = ['hono', '@types/node', '@jest/globals'];

const cases = Object.keys(JEST).flatMap((version) => Object.keys(TRANSFORMS).map((name) => [version, name]));

describe.each(cases)('Jest %s with %s', (version, transform) => {
  it('loads targets, mocks and the require build of a package in its default mode', async () => {
    const { succeed } = await app(
      {
        ...WITH_PACKAGE,
        'package.json': {
          jest: { cacheDirectory: '.cache', transform: { '\\.ts$': TRANSFORMS[transform](false) } },
        },
        'tsconfig.json': tsconfig({ module: 'commonjs', esModuleInterop: true, skipLibCheck: true }),
        'src/app.test.ts': `
          ${IMPORTS}${importClasses('')}
          import * as compiled from './container';
          declare const jest: any, it: any, expect: any;
          jest.mock('./mailer', ${MOCK});

          it('createContainer', async () => { const container = await createContainer(); ${ASSERTIONS} });
          it('createContainerSync', async () => { const container = createContainerSync(); ${ASSERTIONS} });
          it('compiled', async () => { const container = compiled.createContainerSync() as import('wirefile').Container; ${ASSERTIONS} });
        `,
      },
      JEST_TOOLS,
    );
    await succeed(...WIREFILE, 'compile', '-o', 'src/container.ts');
    const { stderr } = await succeed('node', JEST[version]);
    expect(stderr).toMatch(/Tests: +3 passed/);
    expect(stderr).not.toContain('WirefileWarning');
  });

  it('loads targets and mocks in its ES module mode', async () => {
    const jest = {
      cacheDirectory: '.cache',
      extensionsToTreatAsEsm: ['.ts'],
      transform: { '\\.ts$': TRANSFORMS[transform](true) },
    };
    const { succeed } = await app(
      {
        ...WITH_PACKAGE,
        'package.json': { type: 'module', jest },
        'tsconfig.json': tsconfig({ module: 'esnext', moduleResolution: 'bundler', isolatedModules: true }),
        'src/app.test.ts': `
          ${IMPORTS}
          import { expect, it, jest } from '@jest/globals';
          jest.unstable_mockModule('./mailer', ${MOCK});
          const { Mailer } = await import('./mailer');
          const { Users } = await import('./users');

          it('createContainer', async () => { const container = await createContainer(); ${ASSERTIONS} });
          it('createContainerSync', () => expect(createContainerSync).toThrow(/Jest loads ES modules only with import/));
        `,
      },
      JEST_TOOLS,
    );
    const { stderr } = await succeed('node', '--experimental-vm-modules', JEST[version]);
    expect(stderr).toMatch(/Tests: +2 passed/);
  });
});

it('autoloads, autowires and instantiates under Jest, and takes modules once Inversify is transformed', async () => {
  const transform = { '\\.[jt]s$': TRANSFORMS.swc() };
  const transformIgnorePatterns = ['/node_modules/(?!inversify|@inversifyjs)'];
  const { succeed } = await app({
    ...SOURCES,
    'package.json': { jest: { cacheDirectory: '.cache', transform, transformIgnorePatterns } },
    'src/app.test.ts': `
      import { Container, ContainerModule } from 'inversify';
      import { createContainerSync } from 'wirefile';
      import { instantiate } from 'wirefile/instantiate';
      import { importPath } from 'wirefile/modules';
      ${importClasses('')}
      it.each([true, false])('autoload, with scan: %s', (scan) => {
        const autoload = [{ from: './src/{mailer,users}.ts', scan, service: { autowire: true } }];
        expect(createContainerSync({ autoload }).get('users').mailer).toBeInstanceOf(Mailer);
      });
      it('instantiate', async () => expect(await instantiate({ _target_: './src/users.js' })).toBeInstanceOf(Users));
      it('importPath', async () => expect((await importPath('src/users.ts')).Users).toBe(Users));
      it('modules', () => {
        const modules = [new ContainerModule(({ bind }) => void bind('word').toConstantValue('bound'))];
        const container = createContainerSync({ services: { words: { value: ['@word'] } } }, { modules });
        expect(container.get('words')).toEqual(['bound']);
        expect(container.inversify).toBeInstanceOf(Container);
      });`,
  });
  expect((await succeed('node', JEST[30])).stderr).toMatch(/Tests: +5 passed/);
});

describe('Vitest', () => {
  const vitest = async (options, body) => {
    const test = `
      import { expect, it, vi } from 'vitest';
      import { createContainer } from 'wirefile';
      ${importClasses()}
      vi.mock('./mailer.js', ${MOCK});
      it('wires', async () => {
        const container = await createContainer('services.yaml', ${options});
        await createContainer('services.yaml', ${options});
        ${body}
      });`;
    const { succeed } = await app({ ...ERASABLE, 'src/app.test.ts': test }, ['vitest']);
    return succeed('node', tool('vitest', 'vitest.mjs'), 'run');
  };

  it('loads targets and mocks, given an importer', async () => {
    const body =
      "expect(container.get('users')).toBeInstanceOf(Users); expect(container.get('mailer').send()).toBe('mock');";
    expect(await vitest('{ importer: (url) => import(url) }', body)).toMatchObject({
      stdout: expect.stringMatching(/1 passed/),
      stderr: '',
    });
  });

  it('warns once with none', async () => {
    const { stderr } = await vitest('{}', '');
    expect(
      stderr.match(/WirefileWarning: .*src.mailer\.ts as a second copy.*importer: \(url\)/g),
    ).toHaveLength(1);
  });
});
