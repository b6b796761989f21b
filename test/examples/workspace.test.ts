// @slow: it builds a monorepo with tsc, and runs it on embedded PostgreSQL.
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { runCli } from '../support/cli.js';
import { launch, runNode } from '../support/process.js';
import { repository } from '../support/project.js';

const PACKAGES = ['packages/platform', 'packages/catalog', 'packages/billing', 'apps/api'];
const INSTALLED = ['@electric-sql/pglite', '@types/node', 'fastify', 'pino', 'tsx', 'typescript', 'zod'];
const PAYMENT_KEY = 'test_1';

const dir = realpathSync(mkdtempSync(join(tmpdir(), 'wirefile-workspace-')));
const api = join(dir, 'apps/api');
const DATA_DIR = join(dir, 'data');
afterAll(() => rmSync(dir, { recursive: true, force: true }));

/** A copy of the example, with the links that `npm install` would make, built as `npm run build` does. */
beforeAll(async () => {
  const filter = (file) => !/^(node_modules|dist|data)$|\.tsbuildinfo$/.test(basename(file));
  cpSync(join(repository, 'examples/workspace'), dir, { recursive: true, filter });
  const link = (name, to) => {
    mkdirSync(dirname(join(dir, 'node_modules', name)), { recursive: true });
    symlinkSync(to, join(dir, 'node_modules', name));
  };
  link('wirefile', repository);
  for (const name of INSTALLED) link(name, join(repository, 'node_modules', name));
  for (const folder of PACKAGES) link(`@acme/${basename(folder)}`, join(dir, folder));
  await promisify(execFile)(process.execPath, ['node_modules/typescript/bin/tsc', '-b'], { cwd: dir });
});

describe.each(PACKAGES)('%s alone', (folder) => {
  const cwd = join(dir, folder);

  it('passes check, with its types and its lock file', async () => {
    expect(readdirSync(cwd)).toContain('services.lock');
    const { status, stdout } = await runCli(cwd, ['check', '--types'], { PAYMENT_KEY });
    expect([status, stdout]).toEqual([0, expect.stringContaining('no problems')]);
  });

  it('passes its tests', async () => {
    const files = readdirSync(join(cwd, 'test')).map((name) => `test/${name}`);
    const { status, stdout } = await runNode(['--import', 'tsx', '--test', '--test-reporter=tap', ...files], {
      cwd,
    });
    expect([status, stdout]).toEqual([0, expect.stringContaining('# pass 1')]);
    expect(stdout).not.toContain('WirefileWarning');
  });
});

describe('the migration', () => {
  it("runs with none of the API's variables", { timeout: 180_000 }, async () => {
    const env = { DATA_DIR, PAYMENT_KEY: undefined };
    expect(await runNode(['dist/migrate.js'], { cwd: api, env })).toMatchObject({
      status: 0,
      stdout: 'Migrated the shared database, and those of north and south\n',
      stderr: '',
    });
    expect((await runCli(api, ['check', '--strict', '--only', 'migrate'], env)).status).toBe(0);
    expect((await runNode(['dist/main.js'], { cwd: api, env })).stderr).toContain('PAYMENT_KEY is not set');
  });

  it("has a bundle that holds none of the API's code", async () => {
    const entry = join(api, 'migrate.generated.js');
    expect((await runCli(api, ['compile', '--only', 'migrate', '-o', entry])).status).toBe(0);
    const { outputFiles } = await build({
      entryPoints: [entry],
      bundle: true,
      write: false,
      platform: 'node',
      format: 'esm',
      external: ['@electric-sql/pglite'],
    });
    const [{ text }] = outputFiles;
    expect(text).toContain('create table if not exists invoices');
    expect(text.match(/fastify|x-tenant|invoice stored|charged|no such product/g)).toBe(null);
  });
});

it('opens one shared database, however many packages import it', async () => {
  const script = `
    import { createContainer } from 'wirefile';
    const opened = [];
    const open = async (name) => (opened.push(name), { query: async () => ({ rows: [1] }), close() {} });
    const container = await createContainer('services.yaml', { values: { 'platform.databaseFolder': { open } } });
    await container.start();
    for (const tenant of ['north', 'south', 'north'])
      await container.runInScope({ 'platform.tenantId': tenant }, (scope) => scope.getAsync('billing.invoices'));
    await container.dispose();
    console.log(opened.join());`;
  const { stdout } = await runNode(['--import', 'tsx', '--input-type=module', '-e', script], {
    cwd: api,
    env: { PAYMENT_KEY, PORT: '0' },
  });
  expect(stdout).toBe('shared,tenant-north,tenant-south\n');
});

it("serves each tenant from that tenant's database, and stops cleanly", { timeout: 180_000 }, async () => {
  await runNode(['dist/migrate.js'], { cwd: api, env: { DATA_DIR } });
  const app = launch(process.execPath, ['dist/main.js'], {
    cwd: api,
    env: { DATA_DIR, PAYMENT_KEY, PORT: '0' },
  });
  const [, url] = await app.printed(/Listening on (\S+)\n/);
  const invoices = (tenant, body) =>
    fetch(`${url}/invoices`, {
      method: body ? 'POST' : 'GET',
      headers: { 'x-tenant': tenant, 'content-type': 'application/json' },
      body: body && JSON.stringify(body),
    });

  expect((await fetch(`${url}/ready`)).status).toBe(200);
  expect((await invoices('north', { product: 'anvil' })).status).toBe(201);
  expect(await (await invoices('north')).json()).toEqual([{ id: 1, product: 'anvil', cents: 4900 }]);
  expect(await (await invoices('south')).json()).toEqual([]);
  expect((await invoices('../shared')).status).toBe(404);

  app.child.kill('SIGTERM');
  const { status, stdout } = await app.exited;
  const lines = stdout.match(/^{.*/gm).map((line) => JSON.parse(line));
  expect([status, lines]).toMatchObject([
    0,
    [
      { service: 'billing.invoices', msg: 'invoice stored' },
      { service: 'billing.payments', msg: 'charged' },
    ],
  ]);
});
