// @slow: it starts many processes.
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { runCli } from '../support/cli.js';
import { decorated } from '../support/decorated.js';
import { dedent, project } from '../support/project.js';
import { check } from './check-json.js';

const IMPORTS = `import { ContainerModule, inject, injectable, multiInject, optional, postConstruct, unmanaged } from 'inversify';\n`;
const compilerOptions = {
  target: 'es2022',
  module: 'nodenext',
  strict: true,
  skipLibCheck: true,
  types: [],
  experimentalDecorators: true,
};

/** A project whose app is TypeScript, which tsx loads. */
function app(source, services, files = {}) {
  return project(
    {
      'tsconfig.json': JSON.stringify({ compilerOptions }),
      'app.ts': IMPORTS + dedent(source),
      'services.yaml': `services:\n${dedent(services).replace(/^/gm, '  ')}`,
      ...files,
    },
    ['inversify', 'typescript', 'tsx'],
  );
}

const needing = (name, id) =>
  `@injectable() export class ${name} { constructor(@inject('${id}') a: unknown) {} }\n`;

describe('check of decorated classes', () => {
  it('reports an id that 112 parameters inject as one error', async () => {
    const names = Array.from({ length: 112 }, (_, index) => `S${index}`);
    const services = names.map((name) => `s${name}: { target: ./app.js#${name} }\n`).join('');
    const { status, diagnostics } = await check(
      app(names.map((name) => needing(name, 'database')).join(''), `${services}databse: { value: 1 }`),
    );
    expect(status).toBe(1);
    expect(diagnostics).toMatchObject([
      {
        code: 'unknown-service',
        line: 2,
        message: expect.stringContaining('asks for "database"'),
        hint: expect.stringMatching(/Did you mean "databse"\?.*111 other services/),
      },
    ]);
  });

  it('finds cycles and captives through decorators, and a service that when leaves out', async () => {
    const source = needing('A', 'b') + needing('Keeper', 'request') + needing('Measured', 'metrics');
    const files = {
      'services.broken.yaml': "services: { b: { value: ['@a'] }, request: { scope: request } }",
    };
    const services = `
      a: { target: ./app.js#A }
      b: { value: 1 }
      keeper: { target: ./app.js#Keeper }
      request: { target: global#Map }
      measured: { target: ./app.js#Measured }
      metrics: { target: global#Map, when: '\${env.bool:METRICS:-false}' }`;
    const { brief } = await check(app(source, services, files));
    expect(brief.map((line) => line.replace(/^\d+ /, '')).sort()).toEqual([
      'error captive broken',
      'error cycle broken',
      'error unknown-service (base)',
    ]);
  });

  describe('when a module binds the id', () => {
    const source = `${needing('Users', 'db')}export const legacy = new ContainerModule(({ bind }) => void bind('db').toConstantValue(1));`;
    const files = {
      'options.ts': "import { legacy } from './app.js';\nexport default { modules: [legacy] };",
      'none.ts': 'export default {};',
    };
    const checkWith = (...flags) => check(app(source, 'users: { target: ./app.js#Users }', files), flags);

    it('finds nothing once --options names it', async () => {
      expect(await checkWith('--options', 'options.ts')).toMatchObject({ status: 0, brief: [] });
    });

    it('passes with a warning that points to --options, unless it is sure', async () => {
      const { status, diagnostics } = await checkWith();
      expect([status, diagnostics]).toMatchObject([
        0,
        [{ severity: 'warning', hint: expect.stringMatching(/--options\. app\.ts makes such bindings/) }],
      ]);
      for (const flags of [['--strict'], ['--options', 'none.ts']])
        expect((await checkWith(...flags)).brief).toEqual(['2 error unknown-service (base)']);
    });
  });

  it('fails a misspelt @inject, though a comment and a string mention new Container()', async () => {
    const { dir } = decorated(
      `// We once used new Container() here.
       export const note = 'new ContainerModule()';
       @injectable() export class Users { constructor(@inject('dbb') db: unknown) {} }`,
      'users: { target: ./app.js#Users }',
    );
    expect((await check({ dir })).brief).toEqual(['2 error unknown-service (base)']);
  });

  it('holds what is injected to the types of parameters and properties, private ones too', async () => {
    const source = `
      export class Db { query() {} }
      export class Mailer { send() {} }
      @injectable() export class Right {
        @inject('mailer') private readonly mailer!: Mailer;
        constructor(
          @inject(Db) db: Db,
          @multiInject('mailers') all: Mailer[],
          @inject('absent') @optional() absent: Db,
          @unmanaged() size: number,
          @inject('container') container: unknown,
        ) {}
        @postConstruct() private init() {}
      }
      @injectable() export class Wrong {
        @inject('db') private mailer!: Mailer;
        constructor(@inject('db') db: Db, @inject('mailer') other: Db) {}
      }`;
    const services = `
      db: { target: ./app.js#Db }
      mailer: { target: ./app.js#Mailer, tags: [mailers] }
      right: { target: ./app.js#Right }
      wrong: { target: ./app.js#Wrong }`;
    const { diagnostics } = await check(app(source, services), ['--types']);
    expect(diagnostics.map(({ line, message }) => [line, message])).toEqual([
      [5, '"wrong" needs Db for parameter 2, but gets Mailer'],
      [5, '"wrong" needs Mailer for the property "mailer", but gets Db'],
    ]);
  });
});

describe('the edges of decorators', () => {
  const source = `
    export class Db {}
    @injectable() export class Users {
      @inject('container') container: unknown;
      constructor(@inject(Db) db: Db, @inject('clock') clock: unknown, @multiInject('rule') rules: unknown[]) {}
    }
    export const legacy = new ContainerModule(({ bind }) => void bind('clock').toConstantValue(1));`;
  const services = `
    db: { target: ./app.js#Db }
    short: { value: 1, tags: [rule] }
    users: { target: ./app.js#Users }
    admins: { target: ./app.js#Users }`;
  const options = "import { legacy } from './app.js';\nexport default { modules: [legacy] };";
  const show = async (...args) => {
    const { dir } = app(source, services, { 'options.ts': options });
    const { status, stdout, stderr } = await runCli(dir, [...args, '--options', 'options.ts']);
    expect([status, stderr]).toEqual([0, '']);
    return stdout;
  };

  it('are shown by list, explain and graph', async () => {
    expect(await show('list')).toMatch(/^users .* db, clock, short, container$/m);
    expect((await show('explain', 'users')).replace(/ {2,}/g, ' ')).toContain(
      'From decorators\n parameter 1 @db\n parameter 2 @clock\n parameter 3 @short\n property container @container\n',
    );
    const graph = JSON.parse(await show('graph', '--format', 'json'));
    expect(graph.services.slice(4)).toMatchObject([
      { id: 'clock', kind: 'external' },
      { id: 'container', kind: 'container' },
    ]);
    expect(graph.edges).toContainEqual({ from: 'admins', to: 'clock', kind: 'argument' });
  });

  it('are found in compiled code, and an undeclared one does not hide the rest', async () => {
    const { outputText } = ts.transpileModule(IMPORTS + source, {
      compilerOptions: { ...compilerOptions, module: 'es2022' },
    });
    const files = { 'app.js': `${outputText}console.log('noise');` };
    const { dir, write } = project(files, ['inversify']);
    write('services.yaml', `services:\n${dedent(services).replace(/^/gm, '  ')}`);
    const { status, stdout, stderr } = await runCli(dir, ['explain', 'db']);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/^db [^]*Needed by: users, admins\n$/)]);
    expect(stderr).toMatch(/warning +unknown-service .* asks for "clock"/);
  });
});
