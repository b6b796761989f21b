// @slow: it starts PostgreSQL.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { createContainer } from 'wirefile';
import { usePostgres } from '../support/postgres.js';
import { project, repository } from '../support/project.js';

const postgres = usePostgres({ password: 'superuser-password' });
const [, RECIPE] = /```yaml file=postgres.yaml\n([^]*?)```/.exec(
  readFileSync(join(repository, 'docs/reference/named-scopes.md'), 'utf8'),
);

it("changes a password under load with the manual's recipe: no request fails, and the old pool closes", async () => {
  await postgres.query("create role app login password 'password-0'");
  const { config, path, write } = project({ 'services.yaml': RECIPE, password: 'password-0' }, ['pg']);
  const envVars = {
    PGHOST: '127.0.0.1',
    PGPORT: new URL(postgres.url).port,
    PGDATABASE: 'postgres',
    PASSWORD_FILE: path('password'),
  };
  const container = await createContainer(config, { envVars });
  onTestFinished(() => container.dispose());

  const [served, failures] = [new Map(), []];
  const request = async (scope) => {
    const pool = await scope.getAsync('db');
    await pool.query('select pg_sleep(0.002)');
    await pool.query('select 1');
    served.set(pool, (served.get(pool) ?? 0) + 1);
  };
  let isLoading = true;
  const clients = Array.from({ length: 16 }, async () => {
    while (isLoading) await container.runInScope({}, request).catch((error) => failures.push(error));
  });
  const isWarm = (index) => {
    const [pool, count] = [...served][index];
    expect([count > 30, pool.totalCount]).toEqual([true, 10]);
  };
  const connections = async () => {
    const rows = await postgres.query("select pid from pg_stat_activity where usename = 'app'");
    return rows.map(({ pid }) => pid);
  };
  const patience = { timeout: 20_000 };

  try {
    for (const round of [1, 2]) {
      await vi.waitFor(() => isWarm(round - 1), patience);
      // The pool counts a connection from the moment when it begins to log in.
      await vi.waitFor(async () => expect(await connections()).toHaveLength(10), patience);
      const old = await connections();
      await postgres.query(`alter role app password 'password-${round}'`);
      write('password', `password-${round}`);
      container.evict('credentials');
      await vi.waitFor(
        async () => expect((await connections()).filter((pid) => old.includes(pid))).toEqual([]),
        patience,
      );
    }
    await vi.waitFor(() => isWarm(2), patience);
  } finally {
    isLoading = false;
    await Promise.all(clients);
  }
  expect(failures).toEqual([]);
  expect([...served.keys()].map(({ ending }) => ending)).toEqual([true, true, false]);
}, 120_000);
