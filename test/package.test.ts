// @slow: it packs and installs the package.
import { existsSync, lstatSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { installPacked, packedProject } from './support/packed.js';
import { runNode } from './support/process.js';

beforeAll(async () => void (await installPacked()));

const CONFIG = `
  services:
    mailer: { target: ./mailer.js#Mailer }
    users: { target: ./users.js#Users, args: ['@mailer'] }
`;
const MODULES = {
  mailer: 'export class Mailer {}',
  users: 'export class Users { constructor(mailer) { this.mailer = mailer; } }',
};
const TYPESCRIPT = {
  'services.yaml': CONFIG,
  'mailer.ts': 'export enum Kind { Real }\nexport class Mailer { kind = Kind.Real }',
  'users.ts': `
    import type { Mailer } from './mailer.js';
    export class Users { constructor(readonly mailer: Mailer) {} }
  `,
};
const IMPORTS = `
  import { createContainer, WirefileError } from 'wirefile';
  import { Mailer } from './mailer.js';
  import { Users } from './users.js';
`;
const REPORT = `
  createContainer().then(async (container) => {
    const users = container.get('users');
    const error = await container.getAsync('nobody').catch((error) => error);
    console.log(users instanceof Users, users.mailer instanceof Mailer, error instanceof WirefileError);
  });
`;
const HOLDS = { status: 0, stdout: 'true true true\n', stderr: '' };

describe('the packed package', () => {
  it('installs at most 10.9 MB of files, with its dependencies', async () => {
    const { installed } = await installPacked();
    const files = readdirSync(installed, { recursive: true }).map((name) => lstatSync(join(installed, name)));
    const bytes = files.reduce((sum, stats) => sum + (stats.isFile() ? stats.size : 0), 0);
    expect(bytes).toBeGreaterThan(1e6);
    expect(bytes).toBeLessThanOrEqual(10.9e6);
  });

  it('carries the licences of what it bundles', async () => {
    const { installed } = await installPacked();
    const notices = readFileSync(join(installed, 'wirefile/dist/THIRD-PARTY-LICENSES.md'), 'utf8');
    for (const name of ['inversify', 'yaml', '@babel/parser', '@dagrejs/dagre', 'chokidar'])
      expect(notices).toMatch(new RegExp(`^## ${name} \\d.*\\n\\n[^#]`, 'm'));
  });

  it('works under plain Node', async () => {
    const { dir } = await packedProject({
      'services.yaml': CONFIG,
      'mailer.js': MODULES.mailer,
      'users.js': MODULES.users,
      'main.js': IMPORTS + REPORT,
    });
    expect(await runNode(['main.js'], { cwd: dir })).toMatchObject(HOLDS);
  });

  it('works from a CommonJS app', async () => {
    const { dir } = await packedProject({
      'package.json': '{ "type": "commonjs" }',
      'services.yaml': CONFIG,
      'mailer.js': 'exports.Mailer = class {};',
      'users.js': 'exports.Users = class { constructor(mailer) { this.mailer = mailer; } };',
      'main.js': `
        const { createContainer, WirefileError } = require('wirefile');
        const { Mailer } = require('./mailer.js');
        const { Users } = require('./users.js');
        ${REPORT}
      `,
    });
    // Node 22.12 alone calls require() of an ES module experimental.
    const args = ['--disable-warning=ExperimentalWarning', 'main.js'];
    expect(await runNode(args, { cwd: dir })).toMatchObject(HOLDS);
  });

  it.each(['module', 'commonjs'])('works under tsx in a "%s" app', async (type) => {
    const files = { ...TYPESCRIPT, 'package.json': JSON.stringify({ type }), 'main.ts': IMPORTS + REPORT };
    const { dir } = await packedProject(files, ['tsx']);
    for (const loader of [['node_modules/tsx/dist/cli.mjs'], ['--import', 'tsx']])
      expect(await runNode([...loader, 'main.ts'], { cwd: dir }), loader.join(' ')).toMatchObject(HOLDS);
  });

  it('works under Vitest, with vi.mock', async () => {
    const test = `
      import { expect, it, vi } from 'vitest';
      ${IMPORTS}
      vi.mock('./mailer.js', () => ({ Mailer: vi.fn(class { kind = 'mock' }) }));

      it('builds the classes that the test sees', async () => {
        const container = await createContainer('services.yaml', { importer: (url) => import(url) });
        expect(container.get('users')).toBeInstanceOf(Users);
        expect(container.get('users').mailer).toBeInstanceOf(Mailer);
        expect(container.get('mailer').kind).toBe('mock');
        expect(() => container.get('nobody')).toThrow(WirefileError);
      });
    `;
    const { dir } = await packedProject({ ...TYPESCRIPT, 'app.test.ts': test }, ['vitest']);
    const result = await runNode(['node_modules/vitest/vitest.mjs', 'run'], {
      cwd: dir,
      env: { NO_COLOR: '1' },
    });
    expect(result).toMatchObject({ status: 0, stdout: expect.stringMatching(/Tests +1 passed/) });
  });

  it('has every file that its manifest names, and entry points that import and require alike', async () => {
    const { dir, path, write } = await packedProject();
    const { exports, bin = {} } = JSON.parse(
      readFileSync(path('node_modules/wirefile/package.json'), 'utf8'),
    );
    const files = [...Object.values(exports), bin].flatMap((to) =>
      typeof to === 'string' ? to : Object.values(to),
    );
    expect(files.filter((file) => !existsSync(path('node_modules/wirefile', file)))).toEqual([]);

    write(
      'main.cjs',
      `
      const { deepEqual } = require('node:assert/strict');
      const names = ${JSON.stringify(entryPointsOf(exports))};
      const required = names.map((name) => require(name));
      Promise.all(names.map((name) => import(name))).then((imported) => {
        deepEqual(imported, required);
        console.log(Object.keys(require('wirefile/schemas/wirefile.schema.json').properties).join());
      });
      `,
    );
    expect(await runNode(['main.cjs'], { cwd: dir })).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('services'),
    });
  });

  it('has declarations that type-check, for ES module and CommonJS apps', async () => {
    const { dir, path, write } = await packedProject({}, ['typescript', '@types/node']);
    const { exports } = JSON.parse(readFileSync(path('node_modules/wirefile/package.json'), 'utf8'));
    const consumer = `
      ${entryPointsOf(exports)
        .map((name, index) => `export * as entry${index} from '${name}';`)
        .join('\n')}
      import { createContainer } from 'wirefile';

      export async function main(): Promise<number> {
        await using typed = await createContainer<{ started: Date }>();
        // @ts-expect-error There is no such service.
        typed.get('stopped');
        // @ts-expect-error There is no such option.
        const untyped = await createContainer('services.yaml', { environment: 'test' });
        return typed.get('started').getTime() + untyped.get<number>('offset');
      }
    `;
    write('main.mts', consumer);
    write('main.cts', consumer);
    const compilerOptions = {
      module: 'NodeNext',
      target: 'ES2022',
      types: ['node'],
      strict: true,
      noEmit: true,
    };
    write('tsconfig.json', JSON.stringify({ compilerOptions }));
    expect(await runNode(['node_modules/typescript/bin/tsc'], { cwd: dir })).toMatchObject({
      status: 0,
      stdout: '',
    });
  });

  it("shares the app's copy of Inversify", async () => {
    const { dir } = await packedProject({
      'main.js': `
        import { Container } from 'inversify';
        import { createContainer } from 'wirefile';
        const parent = new Container();
        parent.bind('greeting').toConstantValue('hello');
        const container = await createContainer({ services: { words: { value: ['@greeting'] } } }, { parent });
        console.log(container.inversify instanceof Container, container.inversify.get('words'));
      `,
    });
    expect(await runNode(['main.js'], { cwd: dir })).toMatchObject({
      status: 0,
      stdout: "true [ 'hello' ]\n",
    });
  });
});

function entryPointsOf(exports) {
  return Object.keys(exports)
    .filter((subpath) => !subpath.endsWith('.json'))
    .map((subpath) => `wirefile${subpath.slice(1)}`);
}
