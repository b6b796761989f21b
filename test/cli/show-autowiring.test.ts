// @slow: it starts many processes.
import { rmSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { runCli } from '../support/cli.js';
import { runNode } from '../support/process.js';
import { dedent, project } from '../support/project.js';
import { check } from './check-json.js';

const files = {
  'tsconfig.json': JSON.stringify({
    compilerOptions: { strict: true, module: 'nodenext', lib: ['es2022'], types: [] },
  }),
  'src/ports.ts': `
    export interface Mailer { send(): void }
    export interface Rule { holds(): boolean }
    export interface Tracer { trace(): void }`,
  'src/adapters.ts': `
    import type { Mailer, Rule } from './ports.js';
    export class Smtp implements Mailer {
      constructor(readonly password: string) {}
      send() {}
    }
    export class Short implements Rule { holds() { return true; } }
    export class Polite implements Rule { holds() { return true; } }
    export class Clock { now = 1; }
    export class User { constructor(readonly name: string) {} }`,
  'src/signup.ts': `
    import type { Clock } from './adapters.js';
    import type { Mailer, Rule, Tracer } from './ports.js';
    export class Signup {
      constructor(
        readonly mailer: Mailer,
        readonly tracer: Tracer | undefined,
        readonly tries = 3,
        readonly rules: Rule[],
        readonly options: { clock: Clock; from: string },
      ) {}
    }`,
  'services.yaml': `
    defaults: { autowire: true }
    autoload:
      - { from: ./src, scan: true }
    services:
      smtp: { bind: { password: hunter2 } }
      polite: { when: '\${env.bool:POLITE:-true}' }
      signup: { bind: { from: me }, eager: true }`,
};
const make = (others = {}) => project({ ...files, ...others }, ['wirefile', 'typescript', 'tsx']);

async function show(args, { dir } = make()) {
  const { status, stdout, stderr } = await runCli(dir, args);
  expect([status, stderr]).toEqual([0, '']);
  return stdout;
}

describe('autowiring', () => {
  it('explain says why each argument was chosen', async () => {
    const text = (await show(['explain', 'signup'])).replace(/ {2,}/g, ' ');
    expect(text).toContain(' args[0] @smtp services.yaml:7 autowired\n args[3] ');
    expect(text).toContain(
      dedent(`
        Autowired
         mailer: Mailer @smtp no other class answers to that type src/signup.ts:5
         tracer: Tracer it is optional, and nothing is offered src/signup.ts:6
         tries it keeps its default src/signup.ts:7
         rules: Rule[] @short, @polite all that answer to that type src/signup.ts:8
         options.clock: Clock @clock it is exactly that type src/signup.ts:9
         options.from: string "bind" gives it src/signup.ts:9
        `),
    );
  });

  it('explain names the case that a parameter belongs to', async () => {
    const select = `
      services:
        owner:
          select: \${env:MAIL:-live}
          cases: { live: { target: ./src/adapters.js#User, bind: { name: '\${env:NAME}' } } }`;
    const text = await show(['explain', 'owner', '--env', 'test'], make({ 'services.test.yaml': select }));
    expect(text).toMatch(/Autowired\n +owner\[live\] +name: string +"bind" gives it +src\/adapters\.ts:9\n/);
  });

  it('list and check name a scanned class that cannot be wired, explain says why, and graph leaves it out', async () => {
    const made = make();
    const listed = await show(['list'], made);
    expect(listed).toMatch(/^signup .* smtp, short, polite, clock$/m);
    const note =
      '1 scanned class cannot be wired, and no service needs it: user. "wirefile explain user" says why.';
    expect(listed).toContain(`\n\n${note}\n`);
    expect(await show(['check', '--strict'], made)).toBe(`${note}\n\nChecked (base): no problems.\n`);
    expect(await show(['explain', 'user'], made)).toMatch(/cannot be wired\)[^]*"name"[^]*bind/);
    expect(await show(['graph'], made)).not.toContain('user');
  });

  it.each(['config', 'explain smtp', 'explain smtp --format json'])(
    '%s masks a bound password',
    async (line) => {
      const text = await show(line.split(' '));
      expect(text).toContain('***');
      expect(text).not.toContain('hunter2');
    },
  );

  it('config prints the result, which loads to the same services', async () => {
    const made = make({
      'main.ts': `
        import { inspect } from 'node:util';
        import { createContainer } from 'wirefile';
        for (const POLITE of ['true', 'false']) {
          const container = await createContainer(process.argv[2], { envVars: { POLITE } });
          console.log(inspect(container.get('signup'), { depth: null }));
        }`,
    });
    const text = await show(['config', '--reveal'], made);
    expect(text).not.toMatch(/autowire:|bind:|autoload/);
    expect(Object.keys(parse(text)['x-unwired'])).toEqual(['user']);
    made.write('printed.yaml', text);
    const run = (config) => runNode(['--import', 'tsx', 'main.ts', config], { cwd: made.dir });
    const original = await run('services.yaml');
    expect(original.stdout).toMatch(
      /tries: 3,\s+rules: \[ Short \{\}, Polite \{\} \][^]*rules: \[ Short \{\} \]/,
    );
    expect(await run('printed.yaml')).toEqual(original);
  });

  it('check --types has the compiler confirm what was chosen', async () => {
    const made = make({
      'doubles.ts': 'export class Silent {}',
      'services.test.yaml':
        'services:\n  smtp: { target: ./doubles.js#Silent }\n  signup: { bind: { from: 1 } }',
    });
    const { diagnostics } = await check(made, ['--types']);
    expect(diagnostics).toMatchObject([
      {
        message: '"signup" needs Mailer for the parameter "mailer", but gets Silent',
        hint: 'Autowiring chose "smtp" for src/signup.ts:5, and "bind" can name another. It lacks "send".',
        environments: ['test'],
      },
      { message: '"signup" needs a string for the parameter "options.from", but gets a number', line: 3 },
    ]);
  });

  it('check fails where no scanned module can be loaded', async () => {
    const unneeded = { 'services.yaml': 'autoload: [{ from: ./src, scan: true }]' };
    const sources = Object.fromEntries(
      ['A', 'B'].map((name) => [`src/${name}.ts`, `export class ${name} {}\nenum Kind {}`]),
    );
    expect((await check(project({ ...unneeded, ...sources }))).brief).toEqual([
      '1 error unknown-target (base)',
    ]);
  });

  it('check warns of a default bind that no environment uses, and of a scanned module that fails', async () => {
    const made = make({
      'services.yaml': files['services.yaml'].replace(
        'autowire: true',
        'autowire: true, bind: { size: 1, sise: 2 }',
      ),
      'services.test.yaml': 'services:\n  pool: { target: ./pool.js#Pool }',
      'pool.ts': 'export class Pool { constructor(size: number) {} }',
      'src/script.ts': "export class Script {}\nthrow new Error('not now');",
    });
    const { status, diagnostics } = await check(made);
    expect([status, diagnostics.map(({ message }) => message)]).toEqual([
      0,
      ['No environment uses the default "bind" of "sise"', expect.stringContaining('not now')],
    ]);
    rmSync(made.path('src/script.ts'));
    expect((await check(made, ['--env', 'test'])).brief).toEqual([]);
  });
});
