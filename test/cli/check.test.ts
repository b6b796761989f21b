// @slow: it starts many processes.
import { describe, expect, it } from 'vitest';
import { runCli } from '../support/cli.js';
import { project } from '../support/project.js';
import { check as checkProject } from './check-json.js';

const check = (files, args = [], env = {}, packages = []) =>
  checkProject(project(files, packages), args, env);

describe('check', () => {
  const layered = {
    'services.yaml': `
      services:
        db: { target: global#Map }
        users: { target: global#Array, args: ['@dbb'] }
        mail: { target: ./mail.js#Mailr }`,
    'services.production.yaml': "services:\n  db: { args: ['${size}'] }",
    'services.test.yaml': 'services:\n  mail: { value: fake }',
    'mail.js': 'export class Mailer {}',
  };

  it('reports each mistake once, with the environments that it affects', async () => {
    const { status, brief } = await check(layered, [], { WIREFILE_ENV: 'test', NODE_ENV: 'test' });
    expect(status).toBe(1);
    expect(brief).toEqual([
      '3 error unknown-service (base),production,test',
      '4 error unknown-target (base),production',
      '2 error unknown-param production',
    ]);
  });

  it('checks only the environment that --env names', async () => {
    expect((await check(layered, ['--env', 'test'])).brief).toEqual(['3 error unknown-service test']);
    expect((await check(layered, ['--env', 'tset'])).diagnostics[0].hint).toContain('Did you mean "test"?');
  });

  it('prints where, what, the fix and a summary', async () => {
    const { stdout } = await runCli(project(layered).dir, ['check']);
    expect(stdout).toContain(
      'services.yaml:3:41  unknown-service  "users" needs "dbb", which is not declared',
    );
    expect(stdout).toContain('^^^^^^\n  Did you mean "db"?\n  Affects: (base), production, test\n');
    expect(stdout).toMatch(/\nChecked \(base\), production, test: 3 errors\.\n$/);
  });

  it('carries on past an environment file that cannot be parsed', async () => {
    const { brief } = await check({ ...layered, 'services.production.yaml': 'services: [' });
    expect(brief).toContain('1 error syntax production');
    expect(brief).toContain('3 error unknown-service (base),test');
  });

  it('constructs nothing, keeps stdout for its result, and ends though a module holds a timer', async () => {
    const { status, diagnostics } = await check({
      'services.yaml': 'services:\n  a: { target: ./a.js, eager: true }',
      'a.js':
        "console.log('noise'); setInterval(() => {}, 1000); export default class { constructor() { process.exit(9); } }",
    });
    expect([status, diagnostics]).toEqual([0, []]);
  });

  it('reports a module that cannot be imported once, and a target that cannot be called', async () => {
    const { brief, diagnostics } = await check({
      'services.yaml': `
        services:
          a: { target: ./broken.js#A }
          b: { target: ./broken.js#B }
          c: { value: { $inline: { target: ./data.js#limit, args: [1] } } }`,
      'services.test.yaml': '',
      'broken.js': "import './absent.js';",
      'data.js': 'export const limit = 5;',
    });
    expect(brief).toEqual(['2 error unknown-target (base),test', '4 error bad-value (base),test']);
    expect(diagnostics[0].message).toContain('absent.js');
  });

  it.each([
    ['need a loader', 'ts', 'export enum Kind {}', 'npm install --save-dev tsx'],
    ['import one broken module', 'js', "import './broken.js';", 'Mend the module'],
  ])('gives one error for 21 modules that %s', async (_, extension, text, fix) => {
    const names = Array.from({ length: 21 }, (_, index) => `s${index}`);
    const { diagnostics } = await check({
      ...Object.fromEntries(names.map((name) => [`${name}.${extension}`, `${text} export default class {}`])),
      'broken.js': "throw new Error('no luck');",
      'services.yaml': `services: { ${names.map((name) => `${name}: { target: ./${name}.js }`)} }`,
    });
    expect(diagnostics).toHaveLength(1);
    expect(diagnostics[0].hint).toContain(fix);
    expect(diagnostics[0].hint).toContain('The same goes for 20 other modules.');
  });

  it('masks a variable that a module repeats as it fails', async () => {
    const files = {
      'services.yaml': 'services:\n  a: { target: ./a.js }',
      'services.live.yaml': "services:\n  a: { args: ['${env:HOST}'] }",
      'a.js': 'throw new Error(`no route to ${process.env.HOST}`);',
    };
    const { diagnostics } = await check(files, [], { HOST: 'hidden.example' });
    expect(diagnostics).toMatchObject([{ message: './a.js could not be imported: no route to ***' }]);
  });

  it('reports a param that fails its schema once', async () => {
    const files = {
      'services.yaml': 'params: { n: x }\nparamsSchema: { properties: { n: { type: integer } } }',
    };
    expect((await check(files)).brief).toEqual(['1 error schema (base)']);
  });

  it.each(['process.exit(0);', 'await new Promise(() => {});'])(
    'fails when a module runs %s',
    async (text) => {
      const { dir } = project({ 'services.yaml': 'services:\n  a: { target: ./a.js }', 'a.js': text });
      const { status, stderr } = await runCli(dir, ['check']);
      expect([status, stderr]).toEqual([1, expect.stringContaining('while it was importing ./a.js')]);
    },
  );

  it('warns of a hook method that a class lacks, and not of a field or an inherited one', async () => {
    const { status, diagnostics } = await check({
      'services.yaml':
        'services:\n  a: { target: ./a.js, calls: [field, assigned, emit, inner.open], stop: clsoe }',
      'a.js': `
        import { EventEmitter } from 'node:events';
        export default class extends EventEmitter {
          field = () => {};
          constructor() { super(); this.assigned = () => {}; }
          close() {}
        }`,
    });
    expect(status).toBe(0);
    expect(diagnostics).toMatchObject([{ severity: 'warning', hint: 'Did you mean "close"?' }]);
  });

  it.each([
    ['js', []],
    ['ts', ['tsx']],
  ])('warns of top-level await in a .%s module', async (extension, packages) => {
    const files = {
      'services.yaml': 'services:\n  a: { target: ./a.js }\n  b: { target: ./b.js }',
      'services.test.yaml': '',
      [`a.${extension}`]: 'await 0; export default class {}',
      [`b.${extension}`]: 'export default async () => { await 0; };',
    };
    const { brief, diagnostics } = await check(files, [], {}, packages);
    expect(brief).toEqual(['2 warning bad-value (base),test']);
    expect(diagnostics[0].message).toContain('top-level await');
  });

  it('writes GitHub annotations in which text from the config stays text', async () => {
    const { dir } = project({ 'a,b/services.yaml': '"100%\\n::error::x": 1' });
    const { stdout } = await runCli(dir, ['check', 'a,b/services.yaml', '--format', 'github'], {
      GITHUB_WORKSPACE: dir,
    });
    const [annotation, summary, ...rest] = stdout.trimEnd().split('\n');
    expect(annotation).toMatch(/^::error file=a%2Cb\/services\.yaml,line=1,col=1,title=schema::.*100%25/);
    expect([summary, rest]).toEqual(['Checked (base): 1 error.', []]);
  });
});

describe('what only a deployment supplies', () => {
  const files = {
    'services.yaml': `
      params:
        region: ???
      services:
        user: { provided: true }
        a: { value: '\${env.int:A_PORT}' }
        b: { value: '\${file:./absent}' }
        c: { value: '\${vault:key}' }
        d: { value: '\${region}' }`,
    'options.js': 'export default { resolvers: { valut: () => 1 } };',
  };

  it('is a warning or passes in silence', async () => {
    const { status, brief } = await check(files);
    expect(status).toBe(0);
    expect(brief).toEqual([
      '2 warning missing-value (base)',
      '5 warning missing-env (base)',
      '6 warning file-not-found (base)',
      '7 warning bad-value (base)',
    ]);
  });

  it('is an error with --strict', async () => {
    const { status, diagnostics } = await check(files, ['--strict']);
    expect(status).toBe(1);
    expect(diagnostics.map(({ severity, line }) => `${line} ${severity}`)).toEqual(
      [2, 4, 5, 6, 7].map((line) => `${line} error`),
    );
  });

  it('is an error when it is there and wrong, and its value is not shown', async () => {
    const { brief, diagnostics } = await check(files, ['--options', 'options.js'], { A_PORT: 'hidden-80' });
    expect(brief).toEqual(expect.arrayContaining(['5 error bad-value (base)', '7 error bad-value (base)']));
    expect(JSON.stringify(diagnostics)).not.toContain('hidden-80');
  });

  it('leaves a ??? alone when every environment fills it in', async () => {
    const base = {
      'services.yaml': "params: { a: '???' }\nservices:\n  s: { value: { a: '${a}', b: '???' } }",
    };
    const filled = { ...base, 'services.live.yaml': 'params: { a: 1 }\nservices:\n  s: { value: 2 }' };
    expect(await check(filled)).toMatchObject({ status: 0, brief: [] });
    expect((await check({ ...filled, 'services.test.yaml': '' })).brief).toEqual([
      '1 warning missing-value (base),test',
      '3 error missing-value (base),test',
    ]);
  });
});
