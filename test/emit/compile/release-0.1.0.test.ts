// The fixture holds every form that release 0.1.0 writes, made from one config with "--env production".
// Users hold files like these, so they are never made again: a change that fails here needs code that still reads them.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { transformSync } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { createContainer, createContainerSync } from 'wirefile';
import { captureWarnings } from '../../support/config.js';
import { failureOf } from '../../support/errors.js';
import { releasedProject } from '../../support/released.js';

const OPTIONS = {
  envVars: { SIZE: '2' },
  params: { region: 'eu' },
  resolvers: { vault: () => 'opened' },
  targets: { Named: () => 'named' },
  onEvent: () => {},
};

const entryPointsOf = (source, fixed = {}) => ({
  createContainer: (options) => createContainer(source, { ...options, ...fixed }),
  createContainerSync: (options) => createContainerSync(source, { ...options, ...fixed }),
});

/** The two functions that make a container from this file of the fixture. */
function load(file) {
  const app = releasedProject('0.1.0');
  const text = readFileSync(app.path(file), 'utf8');
  if (file === 'services.yaml') return { app, ...entryPointsOf(app.config, { env: 'production' }) };
  if (file === 'plan.json') {
    // A plan has absolute paths. This one was made in /project.
    const moved = (path) =>
      path.replace(/^file:\/\/\/project/, pathToFileURL(app.dir).href).replace(/^\/project/, app.dir);
    const plan = JSON.parse(text, (_key, value) => (typeof value === 'string' ? moved(value) : value));
    return { app, ...entryPointsOf(plan) };
  }
  const script = file.replace(/\.ts$/, '.js');
  const format = file.startsWith('commonjs/') ? 'cjs' : 'esm';
  if (script !== file) app.write(script, transformSync(text, { loader: 'ts', format }).code);
  return { app, ...createRequire(app.config)(app.path(script)) };
}

const EAGER = ['container.js', 'typed.ts', 'commonjs/container.js', 'commonjs/typed.ts'];
const COMPILED = EAGER.flatMap((file) => [file, file.replace('.', '-lazy.')]);
const UNCOMPILED = ['services.yaml', 'plan.json'];

describe.each([...UNCOMPILED, ...COMPILED])('%s of release 0.1.0', (file) => {
  const open = (envVars = {}) =>
    load(file).createContainer({ ...OPTIONS, envVars: { SIZE: '2', ...envVars } });

  it('still gives its services, and runs their hooks', async () => {
    const { app, createContainer } = load(file);
    const container = await createContainer(OPTIONS);
    await container.start();
    const [part, all] = [container.get('part'), await container.getAsync('all')];

    expect(part.args).toEqual([
      'from a@example.com',
      2,
      'eu',
      'production',
      'from-a-file',
      'opened',
      '@text',
    ]);
    expect(part.home).toBe(app.path('home'));
    expect(all).toMatchObject({ list: [part], byId: { part }, member: 0, inline: { args: [{ a: 1 }] } });
    expect([await all.later(), await all.promise]).toEqual([['inner'], 'memory']);
    expect(await container.runInScope({ user: 'someone' }, all.user)).toBe('someone');
    expect(container.get('joined')('b')).toBe('a/b');
    const others = ['has', 'alias', 'shaky', 'ignored', 'settings'].map((id) => container.getAsync(id));
    expect(await Promise.all(others)).toEqual([false, 'named', 'named', undefined, { pageSize: 20 }]);
    await container.dispose();
    expect(part.log).toEqual(['called', 'started', 'stopped', 'disposed']);
  });

  it('still gives what was scanned and autowired', async () => {
    const container = await open();
    const [gate, report] = [await container.getAsync('gate'), await container.getAsync('report')];
    expect(gate.guards.map(({ name }) => name)).toEqual(['auth', 'limit']);
    expect([gate.word, gate.absent]).toEqual(['memory', undefined]);
    expect(gate.clock).toBe(container.get('clock'));
    expect(report.clock).toBe(gate.clock);
    await expect(container.getAsync('entity')).rejects.toThrow('"rowId"');
  });

  it('still makes its choices', async () => {
    const plain = await (await open()).getAsync('all');
    expect([plain.metrics, plain.extras]).toEqual([undefined, {}]);
    const chosen = await (await open({ CACHE: 'remote', URL: 'url', METRICS: '1' })).getAsync('all');
    expect([await chosen.promise, chosen.metrics, chosen.extras.metrics()]).toEqual([
      'url',
      'metrics',
      'metrics',
    ]);
  });

  it('still ends its scopes', async () => {
    const container = await open();
    const logs = [];
    for (const end of [() => {}, () => Promise.reject(new Error('down'))]) {
      const work = async () => {
        logs.push((await container.getAsync('transaction')).log);
        await end();
      };
      await container.runInScope({ user: 'someone' }, work).catch(() => {});
    }
    expect(logs).toEqual([['committed'], ['rolled back']]);
    expect((await container.getAsync('all')).proxy.log).toEqual(['idle']);
  });

  it('still checks its schemas', async () => {
    const { message } = await failureOf(open({ SIZE: '0', MAIL: 'nobody' }));
    expect(message).toContain('must match format "email"');
    expect(message).toContain('args[1] of "part" must be >= 1');
  });
});

it.each([...UNCOMPILED, ...EAGER])('%s of release 0.1.0 still loads with no await', (file) => {
  expect(load(file).createContainerSync(OPTIONS).get('gate').guards).toHaveLength(2);
});

it.each(COMPILED)('%s of release 0.1.0 still knows which environment it lacks', async (file) => {
  const warnings = captureWarnings();
  await load(file).createContainer({ ...OPTIONS, envVars: { SIZE: '2', WIREFILE_ENV: 'staging' } });
  expect(warnings).toEqual([expect.stringContaining('compiled without the file for "staging"')]);
});
