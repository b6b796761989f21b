import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { installPacked } from '../support/packed.js';
import { project } from '../support/project.js';
import { HOLDS, REPORT } from './sources.js';
import { runIn, succeedIn, tool } from './tools.js';

const pinned = JSON.parse(readFileSync(new URL('package.json', import.meta.url), 'utf8')).devDependencies;

/** A project that has yet to install the tarball, and a package with two builds. */
async function uninstalled(dependencies = {}) {
  const { tarball } = await installPacked();
  return project({
    'package.json': JSON.stringify({
      dependencies: { wirefile: `file:${tarball}`, hono: pinned.hono, ...dependencies },
    }),
    'services.yaml': `
      services:
        mailer: { target: 'hono#Hono' }
        users: { target: ./users.cjs#Users, args: { size: 1 }, argsSchema: { type: object } }`,
    'users.cjs': 'exports.Users = class {};',
    'main.mjs': `
      import { Hono as Mailer } from 'hono';
      import { createContainer } from 'wirefile';
      import { Users } from './users.cjs';
      const container = await createContainer();
      ${REPORT}`,
    'main.cjs': `
      const { Hono: Mailer } = require('hono');
      const { Users } = require('./users.cjs');
      const container = require('wirefile').createContainerSync('services.yaml', { resolveAs: 'require' });
      ${REPORT}`,
    'bridge.mjs': `
      import { Container } from 'inversify';
      import { createContainer } from 'wirefile';
      const container = await createContainer('services.yaml');
      console.log(container.inversify instanceof Container, container.inversify.get('users') === container.get('users'));`,
  });
}

const HOLDS_WITH_NOTES = { status: 0, stdout: HOLDS.stdout };
const INVERSIFY = { inversify: '^8' };

describe('the tarball', () => {
  it('has nothing that publint or @arethetypeswrong/cli would report', async () => {
    const { tarball } = await installPacked();
    const { dir } = project({});
    const publint = await succeedIn(dir, ['node', tool('.bin/publint'), 'run', tarball, '--strict']);
    expect(publint.stdout).toContain('All good');
    const attw = await succeedIn(dir, ['node', tool('.bin/attw'), tarball]);
    expect(attw.stdout).toContain('No problems found');
  });

  it('installs with npm beside an old TypeScript, tsx and reflect-metadata', async () => {
    const { dir } = await uninstalled({ typescript: '5.2.2', tsx: '3.14.0', 'reflect-metadata': '0.1.13' });
    await succeedIn(dir, [
      'npm',
      'install',
      '--ignore-scripts',
      '--prefer-offline',
      '--no-audit',
      '--no-fund',
    ]);
    for (const main of ['main.mjs', 'main.cjs', 'bridge.mjs'])
      expect(await runIn(dir, ['node', main]), main).toMatchObject(HOLDS);
  });

  it('works under pnpm', async () => {
    const { dir } = await uninstalled(INVERSIFY);
    await succeedIn(dir, ['node', tool('.bin/pnpm'), 'install', '--ignore-scripts', '--store-dir', '.store']);
    for (const main of ['main.mjs', 'main.cjs', 'bridge.mjs'])
      expect(await runIn(dir, ['node', main]), main).toMatchObject(HOLDS);
    expect((await succeedIn(dir, ['node_modules/.bin/wirefile', 'check'])).stdout).toContain('no problems');
  });

  it.each([
    ['alone', {}, ['main.mjs', 'main.cjs']],
    ['with Inversify', { ...INVERSIFY, 'reflect-metadata': pinned['reflect-metadata'] }, ['bridge.mjs']],
  ])("works under Yarn's Plug'n'Play, %s", async (_, dependencies, mains) => {
    const { dir, path } = await uninstalled(dependencies);
    const registry = (await succeedIn(dir, ['npm', 'config', 'get', 'registry'])).stdout.trim();
    // Yarn does not read npm's settings.
    const env = {
      YARN_NPM_REGISTRY_SERVER: registry,
      YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
      YARN_GLOBAL_FOLDER: path('.global'),
      YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
      YARN_NPM_MINIMAL_AGE_GATE: '0',
    };
    const yarn = ['node', tool('.bin/yarn')];
    await succeedIn(dir, [...yarn, 'install'], env);
    for (const main of mains)
      expect(await runIn(dir, [...yarn, 'node', main], env), main).toMatchObject(HOLDS_WITH_NOTES);
    expect((await succeedIn(dir, [...yarn, 'wirefile', 'check'], env)).stdout).toContain('no problems');
  });
});
