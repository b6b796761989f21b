// @slow: it runs the command line for each case.
import { describe, expect, it } from 'vitest';
import { check } from '../cli/check-json.js';
import { runCli } from '../support/cli.js';
import { captureWarnings } from '../support/config.js';
import { appOf, AUTOWIRE, fieldsOf, SCAN } from './app.js';
import { packageFiles } from './taking.js';

const GUARD = 'export interface Guard { check(): void }';
const door = (from, type = 'Guard', more = '') => `import type { Guard } from '${from}';${more}
export class Door { constructor(readonly guards: ${type}[], readonly one?: ${type}) {} }`;
const auth = (from) =>
  `import type { Guard } from '${from}';\nexport class Auth implements Guard { check() {} }`;

const IMPORT = "import type { Guard } from '../src/guard.js';";
const AUTH = 'class Auth implements Guard { check() {} }';

/** Each is a project in which the service "auth" is meant for the door, and is not found by its declaration. */
const FAULTS = {
  'two versions of a package': {
    why: /its Guard comes from kit 2\.0\.0 \(src.plugin.node_modules.kit\), and the parameter's from kit 1\.0\.0 \(node_modules.kit\)/,
    sources: { 'door.ts': door('kit'), 'plugin/auth.ts': auth('kit') },
    files: {
      ...packageFiles('kit', GUARD),
      ...packageFiles('kit', GUARD, '', { version: '2.0.0', root: 'src/plugin' }),
    },
  },
  'a bundled copy of the declarations': {
    why: /its Guard comes from src.guard\.ts, and the parameter's from bundle.all\.d\.ts/,
    sources: { 'door.ts': door('../bundle/all.js'), 'guard.ts': GUARD, 'auth.ts': auth('./guard.js') },
    files: { 'bundle/all.d.ts': GUARD },
  },
  'two entry points of a package with no types': {
    why: /comes from "bare\/guard", whose types cannot be read/,
    sources: { 'door.ts': door('bare'), 'auth.ts': auth('bare/guard') },
    files: {
      'node_modules/bare/package.json': '{ "name": "bare" }',
      'node_modules/bare/index.js': '',
      'node_modules/bare/guard.js': '',
    },
  },
  'a factory with no return type': {
    why: /its factory \(src.make\.js:2:\d+\) declares no return type/,
    services: 'auth: { target: ./src/make.js#make }',
    sources: {
      'door.ts': door('./guard.js'),
      'guard.ts': GUARD,
      'make.js': '//\nexport const make = () => ({ check() {} });',
    },
  },
  ...Object.fromEntries(
    [
      ['a constant of that type', 'made.ts', 'export const it: Guard = { check() {} };', 'kind: value'],
      ['an exported instance', 'made.ts', `${AUTH}\nexport const it = new Auth();`, 'kind: value'],
      ['a JavaScript class', 'made.js', 'export class it { check() {} }', 'args: []'],
    ].map(([name, file, code, keys]) => [
      name,
      {
        why: /it has no "type"|plain JavaScript/,
        services: `auth: { target: ./lib/made.js#it, ${keys} }`,
        sources: { 'door.ts': door('./guard.js'), 'guard.ts': GUARD },
        files: { [`lib/${file}`]: file.endsWith('.ts') ? `${IMPORT}\n${code}` : code },
      },
    ]),
  ),
  'an Omit whose member is declared again': {
    why: /declared only as Omit<Guard, "check">/,
    sources: {
      'door.ts': door('./guard.js'),
      'guard.ts': GUARD,
      'auth.ts': `import type { Guard } from './guard.js';
        interface Strict extends Omit<Guard, 'check'> { check(): never }
        export class Auth implements Strict { check() {} }`,
    },
  },
  'one case of a select that lacks the type': {
    why: /not all of its cases/,
    services: 'auth: { select: on, cases: { on: { target: ./lib/auth.js#Auth }, off: { value: {} } } }',
    sources: { 'door.ts': door('./guard.js'), 'guard.ts': GUARD },
    files: { 'lib/auth.ts': auth('../src/guard.js') },
  },
  'an interface that cannot be found': {
    why: /its supertype Strict cannot be followed/,
    sources: {
      'door.ts': door('./guard.js'),
      'guard.ts': GUARD,
      'auth.ts':
        "import type { Strict } from './gone.js';\nexport class Auth implements Strict { check() {} }",
    },
  },
};

const appWith = ({ sources, files = {}, services = '' }, more = '') =>
  appOf(`${SCAN}services: { ${[services, more].filter(Boolean).join(', ')} }`, sources, files, ['tsx']);
const warningsOf = async (app) =>
  (await check(app)).diagnostics.map(({ severity, message }) => `${severity}: ${message}`);

describe('a collection that autowiring does not fill', () => {
  const sourceOf = (parameters) => `${GUARD}
    export class Auth implements Guard { check() {} }
    export class Line {}
    ${parameters.map((one, index) => `export class Door${index} { constructor(${one}) {} }`).join('\n')}`;

  it('draws a warning that names the services which it could have had', async () => {
    const parameters = [
      'guards: Guard[] = []',
      '{ guards = [] }: { guards?: Guard[] }',
      '{ guards }: { guards?: Guard[] } = {}',
      'options?: { guards: Guard[]; name: string }',
      'guards?: Set<Guard>',
      'guards?: Guard | Guard[]',
      'guards?: (() => Guard)[]',
    ];
    const warnings = await warningsOf(appWith({ sources: { 'all.ts': sourceOf(parameters) } }));
    expect(warnings.map((warning) => warning.split(' ').at(-1)).join(' ')).toBe(
      'value value value out array array array',
    );
    expect(warnings).toEqual(
      parameters.map((_, index) => expect.stringMatching(`"door${index}" .*"guards" .* does not get "auth"`)),
    );
  });

  it('draws none for entities, for a bind, or where nothing is inferred', async () => {
    const sources = { 'all.ts': sourceOf(['lines: Line[] = []', 'all: Guard[] = []', 'all: Guard[] = []']) };
    const services = 'door1: { bind: { all: [] } }, door2: { autowire: bind }';
    expect(await warningsOf(appWith({ sources, services }))).toEqual([]);
  });
});

describe('a service that nearly fits', () => {
  it.each(Object.keys(FAULTS))('is left out because of %s, and check says so', async (name) => {
    const app = appWith(FAULTS[name]);
    expect(await fieldsOf(app, 'door')).toEqual({ guards: [], one: undefined });
    const warnings = await warningsOf(app);
    expect(warnings).toEqual([
      expect.stringMatching(
        /^warning: "door" takes Guard\[\] for its parameter "guards" \(src.door\.ts:2:\d+\), and does not get "auth"/,
      ),
      expect.stringMatching(/^warning: "door" takes Guard for its parameter "one" .* does not get "auth"/),
    ]);
    expect(warnings[0]).toMatch(FAULTS[name].why);
  });

  it('draws no warning once a bind or a type says what is meant', async () => {
    const fault = FAULTS['two versions of a package'];
    const { diagnostics } = await check(appWith(fault));
    expect(diagnostics[0].hint).toContain("services: { door: { bind: { guards: ['@auth'] } } }");
    expect(await warningsOf(appWith(fault, "door: { bind: { guards: ['@auth'], one: '@auth' } }"))).toEqual(
      [],
    );
    const typed = appWith(fault, 'auth: { type: kit#Guard }');
    expect([await warningsOf(typed), await fieldsOf(typed, 'door')]).toEqual([
      [],
      { guards: ['Auth'], one: 'Auth' },
    ]);
  });

  it('is named by the error for a required parameter', async () => {
    const { sources, files } = FAULTS['two versions of a package'];
    const required = { ...sources, 'door.ts': sources['door.ts'].replace('one?', 'one') };
    const { hint } = await appWith({ sources: required, files }, 'door: { eager: true }').error();
    expect(hint).toMatch(
      /"auth" nearly fits, but its Guard comes from kit 2\.0\.0 .* kit 1\.0\.0 .*bind: \{ one: '@auth' \}/,
    );
  });

  it('is reported by a scan whose subclassOf names the other copy', async () => {
    const { sources, files } = FAULTS['two versions of a package'];
    const warnings = captureWarnings();
    const yaml = 'autoload: [{ from: ./src, recursive: true, scan: true, subclassOf: kit#Guard }]';
    expect((await appOf(yaml, sources, files).open()).ids).toEqual([]);
    expect(warnings).toEqual([
      expect.stringMatching(/leaves out Auth: its Guard comes from kit 2\.0\.0 .* kit 1\.0\.0/),
    ]);
  });

  it('may have a narrower type argument, by declaration or by shape, or be generic', async () => {
    const source = `interface Ask { kind: string }
      interface Ping extends Ask {}
      interface Pong { kind: 'pong' }
      interface Other { kind: string }
      interface Handler<Q> {}
      export class Exact implements Handler<Ask> {}
      export class OnPing implements Handler<Ping> {}
      export class OnPong implements Handler<Pong> {}
      export class OnOther implements Handler<Other> {}
      export class OnText implements Handler<string> {}
      export class Logging<Q> implements Handler<Q> {}
      export class Bus { constructor(all: Handler<Ask>[]) {} }`;
    expect(await warningsOf(appWith({ sources: { 'all.ts': source } }))).toEqual([
      expect.stringMatching(
        /does not get "onPing", "onPong", which nearly fit\. As for "onPing", it is Handler<Ping>/,
      ),
      expect.stringMatching(/does not get "logging", which nearly fits: it is the generic Handler/),
    ]);
  });

  it('may differ only by a readonly member in a type argument', async () => {
    const source = `interface Handler<Q> {}
      export class OnPing implements Handler<{ readonly kind: 'ping' }> {}
      export class Bus { constructor(one?: Handler<{ kind: 'ping' }>) {} }`;
    expect(await warningsOf(appWith({ sources: { 'all.ts': source } }))).toEqual([
      expect.stringContaining('does not get "onPing", which nearly fits'),
    ]);
  });

  it('may be a value with no type, if it is named like the parameter', async () => {
    const sources = { 'door.ts': door('./guard.js'), 'guard.ts': GUARD };
    expect(await warningsOf(appWith({ sources, services: 'one: { value: 1 }, two: { value: 2 }' }))).toEqual([
      expect.stringMatching(/parameter "one" .* does not get "one", which nearly fits: it has no "type"/),
    ]);
  });

  it('is not one that only shares a name, or that plainly returns something else', async () => {
    const sources = {
      'door.ts': door('./guard.js'),
      'guard.ts': GUARD,
      'other/guard.ts': GUARD,
      'other/auth.ts': auth('./guard.js'),
      'third.ts': auth('kit').replace('Auth', 'Third'),
      'make.js': 'export const clock = () => ({ now() {} });\nexport function map() { return new Map(); }',
    };
    const services = 'clock: { target: ./src/make.js#clock }, map: { target: ./src/make.js#map }';
    expect(await warningsOf(appWith({ sources, services, files: packageFiles('kit', GUARD) }))).toEqual([]);
  });

  it('is reported by the boot itself if production has pruned the package of its type', async () => {
    const sources = {
      'door.ts': door('kit'),
      'quota.ts': auth('kit').replace('Auth', 'Quota'),
      'auth.ts': auth('kit').replaceAll('Guard', 'Strict'),
    };
    const warnings = captureWarnings();
    expect(await fieldsOf(appWith({ sources }), 'door')).toEqual({ guards: ['Quota'], one: 'Quota' });
    expect(warnings).toEqual([
      expect.stringMatching(/does not get "auth".*"kit" is not installed[^]*"dependencies"/),
    ]);
  });
});

it('warns of a member of a Pick that keeps its default', async () => {
  const sources = {
    'all.ts':
      "export interface Config { size: number }\nexport class A { constructor({ size = 1 }: Pick<Config, 'size'>) {} }",
  };
  const services = 'config: { value: { size: 2 }, type: ./src/all.js#Config }';
  expect(await warningsOf(appWith({ sources, services }))).toEqual([
    expect.stringMatching(/keeps the default of "size".*'@\?config#size'/),
  ]);
  expect(await warningsOf(appWith({ sources, services }, "a: { bind: { size: '@config#size' } }"))).toEqual(
    [],
  );
});

describe('a type that many parameters lack', () => {
  const classes = [...'ABCD'].map((name) => `export class ${name} { constructor(config: IConfig) {} }`);
  const sources = { 'all.ts': `export interface IConfig {}\n${classes.join('\n')}` };
  const LINE = 'config: { provided: true, type: ./src/all.js#IConfig }';

  it('is one error, with a count and the line that ends it', async () => {
    const services = [...'abcd'].map((id) => `${id}: { eager: true }`).join(', ');
    const { status, diagnostics } = await check(appWith({ sources, services }));
    expect([status, diagnostics.length]).toEqual([1, 1]);
    expect(diagnostics[0].message).toMatch(/^4 parameters need IConfig.*"a", "b", "c", "d"/);
    expect(diagnostics[0].hint).toContain(LINE);
    expect(await warningsOf(appWith({ sources, services }, LINE))).toEqual([]);
  });

  it('is named under the scanned classes that cannot be wired', async () => {
    const { status, stdout } = await runCli(appWith({ sources }).dir, ['check']);
    expect([status, stdout]).toEqual([0, expect.stringContaining('4 of their parameters need IConfig')]);
    expect(stdout).toContain(LINE);
  });
});

describe('the commands that show a service', () => {
  const app = () =>
    appOf(
      `${SCAN}${AUTOWIRE}services:
  real: { target: ./src/all.js#Smtp, when: '\${env.bool:ON:-true}' }
  retry: { decorates: real }
  notes: { bind: { editor: ada } }`,
      {
        'all.ts': `export interface Mailer<T = string> {}
          export class Smtp implements Mailer {}
          export class Log implements Mailer {}
          export class Short implements Mailer<'hi'> {}
          export class Retry implements Mailer { constructor(next: Mailer) {} }
          export class Notes implements Mailer { constructor(mailer: Mailer, editor: string, all: Smtp[]) {} }`,
      },
      {},
      ['tsx'],
    );

  it('explain lists the candidates that lost, and does not call a bound value autowired', async () => {
    const { dir } = app();
    const { autowired, keys } = JSON.parse(
      (await runCli(dir, ['explain', 'notes', '--format', 'json'])).stdout,
    );
    expect(autowired[0].notChosen).toEqual([
      { id: 'log', why: 'it is scanned, and "real" is written out' },
      { id: 'notes', why: 'a service is never given to itself' },
      { id: 'retry', why: expect.stringContaining('a decorator') },
      { id: 'short', why: 'it is Mailer<"hi">, and type arguments must match' },
    ]);
    expect(keys.find(({ value }) => value === 'ada').why).toBe('from "bind"');
    expect((await runCli(dir, ['explain', 'notes'])).stdout).toMatch(
      /Not chosen\n +mailer +@log +it is scanned/,
    );
  });

  it.each([[['list']], [['explain', 'real']], [['graph', '--format', 'json']]])(
    '%s shows no internal tag',
    async (command) => {
      const { stdout } = await runCli(app().dir, command);
      expect(stdout).toContain('real');
      expect(stdout).not.toContain('autowired-');
    },
  );
});
