// @slow: it starts many processes.
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { createContainer } from 'wirefile';
import { startEditor } from '../lsp/editor.js';
import { check } from './check-json.js';
import { runCli } from '../support/cli.js';
import { compiled } from '../support/compiled.js';
import { project } from '../support/project.js';

const FILES = {
  password: 'first-secret',
  'db.js': 'export class Db { constructor(tenant, password) { this.login = `${tenant}:${password}`; } }',
  'services.yaml': `scopes:
  tenant: { key: tenantId, max: 200, idle: 10m }
services:
  tenantId: { provided: true, scope: request }
  orgId: { provided: true, scope: request }
  db: { target: ./db.js#Db, args: ['@tenantId', '\${file:./password}'], scope: tenant }
  cache: { target: global#Map, scope: tenant }
`,
};
const login = (container) => container.runInScope({ tenantId: 'a' }, (scope) => scope.get('db').login);

it('shows a named scope in every command', async () => {
  const { dir, path, write } = project(FILES, ['wirefile']);
  const run = async (...args) => {
    const { status, stdout, stderr } = await runCli(dir, args);
    expect(status, stdout + stderr).toBe(0);
    return stdout;
  };
  expect(await run('check')).toContain('no problems');
  expect(await run('list')).toMatch(/^cache +tenant +global#Map/m);
  const explained = await run('explain', 'cache');
  expect(explained).toMatch(
    /^cache \(tenant\)[^]*The scope tenant\n +key +tenantId +services.yaml:2[^]*idle +10m/,
  );
  expect(explained).toContain('Needs: tenantId (scopeKey)');
  expect(JSON.parse(await run('graph', '--format', 'json'))).toMatchObject({
    services: expect.arrayContaining([expect.objectContaining({ id: 'cache', scope: 'tenant' })]),
    edges: expect.arrayContaining([{ from: 'cache', to: 'tenantId', kind: 'scopeKey' }]),
  });
  expect(await run('graph', '--format', 'mermaid')).toContain('classDef named');
  await run('types', '-o', 'services.d.ts');
  expect(readFileSync(path('services.d.ts'), 'utf8')).toMatch(/db: .*Db/);
  write('printed.yaml', await run('config', '--reveal'));
  expect(await login(await createContainer(path('printed.yaml')))).toBe('a:first-secret');
});

it('holds the key of a named scope in the lock file', async () => {
  const files = { ...FILES, 'services.yaml': FILES['services.yaml'].replace(/ {2}db:.*\n/, '') };
  const { dir, write } = project(files, ['wirefile']);
  await runCli(dir, ['lock']);
  write('services.yaml', files['services.yaml'].replace('key: tenantId', 'key: orgId'));
  expect(await runCli(dir, ['check'])).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/stale-lock.*"cache".*"orgId"/),
  });
});

it('reads a file again in a compiled container', async () => {
  const { load, write } = await compiled(FILES);
  const container = await load();
  expect(await login(container)).toBe('a:first-secret');
  write('password', 'second-secret');
  container.evict('tenant', 'a');
  expect(await login(container)).toBe('a:second-secret');
});

it('offers named scopes in the editor, and renames the service that is a key', async () => {
  const editor = await startEditor(FILES);
  const labelsAt = async (marked) =>
    (await editor.ask('completion', 'services.yaml', marked)).map(({ label }) => label);
  expect(await labelsAt('Map, scope: |tenant')).toEqual(['tenant', 'singleton', 'transient', 'request']);
  expect(await labelsAt('key: |tenantId')).toContain('orgId');
  editor.apply(await editor.ask('rename', 'services.yaml', 'key: ten|antId', { newName: 'account' }));
  expect(editor.textOf('services.yaml')).toBe(FILES['services.yaml'].replaceAll('tenantId', 'account'));
});

it('warns of a secret that a singleton value keeps from rotating, until its scope is written', async () => {
  const app = project({
    password: 'first-secret',
    'services.yaml': `
      scopes: { credentials: {}, tenant: { key: tenantId, max: 9 } }
      params: { password: '\${file:./password}' }
      services:
        tenantId: { provided: true, scope: request }
        stale: { value: { password: '\${password}' } }
        staleUrl: { value: 'postgres://app:\${file:./password}@db' }
        fixed: { value: '\${password}', scope: singleton }
        fresh: { value: '\${password}', scope: credentials }
        noSecret: { value: ['\${self:id}', '\${env:HOST:-db}'] }
        forTenants: { value: '\${password}' }
        pool: { value: ['@stale', '@staleUrl', '@fixed', '@fresh', '@noSecret'], scope: credentials }
        client: { value: ['@stale'], scope: credentials }
        tenantDb: { value: ['@forTenants'], scope: tenant }`,
  });
  const { diagnostics } = await check(app);
  expect(diagnostics.map(({ severity, message }) => `${severity}: ${message}`)).toEqual([
    expect.stringMatching(
      /^warning: "pool" gets "stale", a singleton .* a new "credentials" set gets the old value/,
    ),
    expect.stringMatching(/^warning: "pool" gets "staleUrl"/),
  ]);
});
