// @slow: it starts many processes.
import { readFileSync } from 'node:fs';
import { build } from 'esbuild';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { runCli } from '../support/cli.js';
import { compiled } from '../support/compiled.js';
import { runNode } from '../support/process.js';
import { project } from '../support/project.js';
import { check } from './check-json.js';

const files = {
  'services.yaml': `
    params:
      handlers: [{ $inline: { target: ./checkout.js#Checkout } }]
    services:
      db:
        select: \${env:DB:-memory}
        cases: { memory: { value: memory }, disk: { target: ./db.js#open } }
      migrate: { target: ./db.js#migrate, args: ['@db'] }
      seed: { target: ./db.js#migrate, args: [seeds] }
      checkout: { target: ./checkout.js#Checkout, args: ['@db', '\${env:KEY}', '\${handlers}'], eager: true }`,
  'db.js': `
    export const open = () => 'disk';
    export const migrate = (db) => console.log('migrated', db);`,
  'checkout.js': 'console.log("THE_API");\nexport class Checkout {}',
};

it('runs, checks and shows the part that --only names', async () => {
  const app = project({ ...files, 'services.lock': 'out of date' });
  const run = await runCli(app.dir, ['run', '--only', 'migrate', '--only', 'seed']);
  expect(run).toMatchObject({ status: 0, stderr: '' });
  expect(run.stdout.trim().split('\n').sort()).toEqual(['migrated memory', 'migrated seeds']);
  expect((await check(app, ['--only', 'migrate', '--strict'])).diagnostics).toEqual([]);
  const config = await runCli(app.dir, ['config', '--only', 'migrate']);
  expect(Object.keys(parse(config.stdout).services)).toEqual(['db', 'migrate']);
  expect((await runCli(app.dir, ['explain', 'checkout', '--only', 'seed'])).stderr).toContain('"only" keeps');
});

it('compiles a module whose bundle holds none of the other code, and keeps its choices open', async () => {
  const main = "import { createContainer } from './container.js';\nawait (await createContainer()).start();";
  const app = await compiled({ ...files, 'main.js': main }, { args: ['--only', 'migrate'] });
  expect(app.source).not.toMatch(/checkout|KEY/i);
  const banner = {
    js: "import { createRequire as cr } from 'node:module'; const require = cr(import.meta.url);",
  };
  const outfile = app.path('bundle.js');
  await build({
    entryPoints: [app.path('main.js')],
    bundle: true,
    platform: 'node',
    format: 'esm',
    banner,
    outfile,
  });
  expect(readFileSync(outfile, 'utf8')).not.toContain('THE_API');
  const { stdout } = await runNode([outfile], { cwd: app.dir, env: { DB: 'disk' } });
  expect(stdout).toBe('migrated disk\n');
});
