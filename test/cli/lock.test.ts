// @slow: it starts many processes.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { globSync } from 'tinyglobby';
import { describe, expect, it } from 'vitest';
import { createContainer } from 'wirefile';
import { parse } from 'yaml';
import { runCli } from '../support/cli.js';
import { project, repository } from '../support/project.js';
import { check } from './check-json.js';

async function lock(app, ...args) {
  const { status, stderr } = await runCli(app.dir, ['lock', ...args]);
  expect(stderr).toBe('');
  expect(status).toBe(0);
  return readFileSync(app.path('services.lock'), 'utf8');
}

async function differences(app, args = []) {
  const { diagnostics } = await check(app, args);
  return diagnostics.map(({ code, message, environments }) => `${code} ${environments}: ${message}`);
}

const guard = (name, heritage = 'implements Guard') =>
  `import type { Guard } from './gate.js';\nexport class ${name} ${heritage} { allows() { return true; } }`;
const guarded = {
  'services.yaml': 'autoload: [{ from: ./src, scan: true }]',
  'src/gate.ts': `
    export interface Guard { allows(): boolean }
    export class Gate { constructor(guards: Guard[]) {} }
    export class Door { constructor(...guards: Guard[]) {} }
    export class NotFound { constructor(message: string) {} }`,
  'src/auth.ts': guard('AuthGuard'),
  'src/rate.ts': guard('RateGuard'),
};

describe('wirefile lock', () => {
  it('sees that a service is turned off, and on again', async () => {
    const yaml = (when) => `services: { audit: { target: global#Map, when: ${when} } }`;
    const app = project({ 'services.yaml': yaml(true) });
    await lock(app);
    app.write('services.yaml', yaml(false));
    expect(await differences(app)).toEqual([expect.stringContaining('"audit" is now turned off')]);
    expect(await lock(app)).toContain('conditional: never');
    app.write('services.yaml', yaml(true));
    expect(await differences(app)).toEqual([expect.stringContaining('"audit" is no longer turned off')]);
  });

  it('lists every branch and every kind of dependency, and no value', async () => {
    const app = project({
      'services.yaml': `
        imports: [{ path: ./local.yaml, optional: true }]
        params: { password: hunter2, key: '???' }
        services:
          db: { target: global#Map, args: ['\${password}', '\${key}', '\${env:URL:-hunter3}'], tags: [store] }
          debug: { target: global#Set, when: '\${env.bool:DEBUG:-false}', tags: [store] }
          cache:
            select: \${env:CACHE:-memory}
            cases:
              memory: { target: global#Map }
              shared: { target: global#Array, args: ['@db'] }
          main: '@db'
          user: { provided: true, scope: request }
          app:
            target: global#Array
            scope: request
            args:
              - { $tagged: store }
              - { $tagged: nothing }
              - { later: { $lazy: cache }, size: '@db#size', text: hunter4 }
              - [{ $inline: { target: global#Array, args: ['@user'] } }, { $inline: { target: global#Array } }]
            properties: { cache: '@cache' }
            calls: [{ method: push, args: ['@main'] }]
            dependsOn: [db]
            policy: { fallback: '@db' }`,
      'local.yaml': 'services: { mine: { value: 1 } }',
    });
    const text = await lock(app);
    expect(text).not.toMatch(/hunter|mine/);
    const singleton = (target, rest = {}) => ({ target, scope: 'singleton', ...rest });
    expect(parse(text).services).toEqual({
      app: {
        target: 'global#Array',
        scope: 'request',
        gets: {
          'args[0]': ['db', 'debug'],
          'args[1]': [],
          'args[2].later': 'cache (lazy)',
          'args[2].size': 'db#size',
          'args[3]': ['app > Array', 'app > Array 2'],
          'properties.cache': 'cache',
          'calls.push': 'main',
          dependsOn: ['db'],
          fallback: 'db',
        },
      },
      'app > Array': { target: 'global#Array', gets: { 'args[0]': 'user' } },
      'app > Array 2': { target: 'global#Array' },
      cache: { target: '(select)', gets: { cases: ['cache[memory]', 'cache[shared]'] } },
      'cache[memory]': singleton('global#Map'),
      'cache[shared]': singleton('global#Array', { gets: { 'args[0]': 'db' } }),
      db: singleton('global#Map'),
      debug: singleton('global#Set', { conditional: true }),
      main: { target: '(alias)', gets: { value: 'db' } },
      user: { target: '(provided)', scope: 'request' },
    });

    const { stdout } = await runCli(app.dir, ['lock'], { CACHE: 'shared', DEBUG: 'true', NODE_ENV: 'x' });
    expect(stdout).toBe('services.lock is up to date.\n');
    expect(await differences(app, ['--set', 'key=1'])).toEqual([]);
  });

  it('is the same in another folder, and one dependency changes one line in all environments', async () => {
    const files = {
      ...guarded,
      'services.production.yaml': 'services: { gate: { scope: transient } }',
      'services.test.yaml': 'services: { extra: { value: 1 } }',
    };
    const before = await lock(project(files, ['tsx']));
    const app = project(files, ['tsx']);
    expect(await lock(app)).toBe(before);
    expect(parse(before).services.door.gets).toEqual({ guards: ['authGuard', 'rateGuard'] });
    expect(before).not.toContain('notFound');

    app.write('src/auth.ts', guard('AuthGuard', ''));
    expect(await lock(app)).toBe(before.replaceAll('        - authGuard\n', ''));
  });

  it('writes nothing for a broken config, or over a file that it did not write', async () => {
    const app = project({ 'app.yaml': "services: { a: '@b' }" });
    expect(await runCli(app.dir, ['lock', 'app.yaml'])).toMatchObject({ status: 1, stdout: '' });
    expect(existsSync(app.path('app.lock'))).toBe(false);
    app.write('app.yaml', 'services: { a: { value: 1 } }');
    app.write('app.lock', 'mine');
    expect((await runCli(app.dir, ['lock', 'app.yaml'])).stderr).toContain('did not write it');
    expect(readFileSync(app.path('app.lock'), 'utf8')).toBe('mine');
  });
});

describe('check, with a lock file', () => {
  it('catches a guard that drops out of a list, which nothing else reports', async () => {
    const app = project(guarded, ['tsx']);
    await lock(app);
    app.write('src/auth.ts', guard('AuthGuard', ''));
    expect(await differences(app)).toEqual([
      'stale-lock (base): "gate" no longer gets "authGuard" in "guards"',
      'stale-lock (base): "door" no longer gets "authGuard" in "guards"',
    ]);
    rmSync(app.path('services.lock'));
    expect(await differences(app)).toEqual([]);
  });

  it('proves that a build is wired as its source was, with or without the source', async () => {
    const built = (name, heritage) =>
      `import type { Guard } from './gate.js';\nexport declare class ${name} ${heritage} { allows(): boolean }`;
    const app = project({
      ...guarded,
      'dist/gate.js': 'export class Gate {}\nexport class Door {}',
      'dist/gate.d.ts': `
        export interface Guard { allows(): boolean }
        export declare class Gate { constructor(guards: Guard[]) }
        export declare class Door { constructor(...guards: Guard[]) }`,
      'dist/auth.js': 'export class AuthGuard {}',
      'dist/auth.d.ts': built('AuthGuard', 'implements Guard'),
      'dist/rate.js': 'export class RateGuard {}',
      'dist/rate.d.ts': built('RateGuard', 'implements Guard'),
    });
    await lock(app);
    const remap = ['--remap', './src=./dist'];
    expect(await differences(app, remap)).toEqual([]);
    rmSync(app.path('src'), { recursive: true });
    app.write('dist/rate.d.ts', built('RateGuard', ''));
    expect(await differences(app, remap)).toContain(
      'stale-lock (base): "gate" no longer gets "rateGuard" in "guards"',
    );
    app.write('services.yaml', `${guarded['services.yaml']}\noutput: { ./src: ./dist }`);
    expect(await differences(app)).toHaveLength(2);
    app.write('dist/rate.d.ts', built('RateGuard', 'implements Guard'));
    expect(await differences(app)).toEqual([]);
  });

  it('says each difference in words, for the environments that have it', async () => {
    const app = project({
      'services.yaml': `
        services:
          a: { target: global#Map }
          b: { target: global#Map }
          old: { value: 1 }
          app: { target: global#Array, args: ['@a', ['@a', '@b'], ['@a']] }`,
      'services.production.yaml': 'services: { old: { $remove: true } }',
      'services.qa.yaml': 'services: {}',
    });
    await lock(app);
    app.write(
      'services.yaml',
      `
      services:
        a: { target: global#Set }
        b: { target: global#Map, scope: transient }
        fresh: { value: 1, when: '\${env.bool:X:-true}' }
        app: { target: global#Array, args: ['@b', ['@b', '@a'], ['@a', '@b', '@a']] }`,
    );
    app.write('services.production.yaml', 'services: {}');
    rmSync(app.path('services.qa.yaml'));
    app.write('services.test.yaml', 'services: {}');
    const both = 'stale-lock (base),production: ';
    expect((await differences(app)).sort()).toEqual(
      [
        `${both}"a" is now global#Set, and was global#Map`,
        `${both}"b" now has the scope transient, and had singleton`,
        `${both}"fresh" is a new service`,
        `${both}"app" now gets "b" instead of "a" in "args[0]"`,
        `${both}"app" now gets "b" before "a" in "args[1]"`,
        `${both}"app" now gets "b" in "args[2]"`,
        `${both}"app" now gets "a" once more in "args[2]"`,
        'stale-lock (base): "old" is no longer a service',
        'stale-lock (base): The environment "qa" is in the lock, and no longer has a file',
        'stale-lock test: The environment "test" is not in the lock',
      ].sort(),
    );
    const inProduction = await differences(app, ['--env', 'production']);
    expect(inProduction).toHaveLength(7);
  });

  it('is not compared under --override or beside other errors, and no container reads it', async () => {
    const app = project({
      'services.yaml': 'services: { a: { value: 1 } }',
      'more.yaml': 'services: { a: { value: 2 } }',
      'services.lock': '# Written by "wirefile lock".\n<<<<<<< ours\n',
    });
    expect(await differences(app)).toEqual(['stale-lock (base): services.lock has a merge conflict']);
    expect(await differences(app, ['--override', 'more.yaml'])).toEqual([]);
    expect((await createContainer(app.config)).get('a')).toBe(1);
    app.write('services.lock', 'version: 1\nservices: [a]');
    expect((await differences(app))[0]).toContain('is not in the form');
    app.write('services.yaml', "services: { a: '@b' }");
    expect((await check(app)).diagnostics.map(({ code }) => code)).toEqual(['unknown-service']);
  });
});

const examples = join(repository, 'examples');
// The workspace example must be installed first, so test/examples/workspace.test.ts checks its lock.
const configs = globSync('*/services.yaml', { cwd: examples });

it.each(configs)('the example %s commits a lock that is up to date', async (config) => {
  expect(existsSync(join(examples, config.replace(/yaml$/, 'lock')))).toBe(true);
  const { diagnostics } = await check({ dir: join(examples, dirname(config)) });
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
});
