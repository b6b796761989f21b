// @slow: it needs a PostgreSQL server.
import { randomUUID } from 'node:crypto';
import { expect, it } from 'vitest';
import { eventually } from '../http/loopback.js';
import { usePostgres } from '../support/postgres.js';
import { launch } from '../support/process.js';
import { repository } from '../support/project.js';

const postgres = usePostgres({ password: 'a password' });
const [POOL_SIZE, CLIENTS, MOST_REQUESTS] = [6, 16, 5000];

// A note's text says how its request goes wrong: at the insert, at the commit, or by waiting for a lock of the test's.
const SCHEMA = `
  create table notes (id serial primary key, text text not null check (text not like 'bad-insert%'));
  create function refuse() returns trigger language plpgsql as $$ begin raise 'refused'; end $$;
  create constraint trigger refuse after insert on notes initially deferred
    for each row when (new.text like 'bad-commit%') execute function refuse();
  create function stall() returns trigger language plpgsql as $$
    begin perform pg_advisory_xact_lock_shared(1); return new; end $$;
  create trigger stall after insert on notes for each row when (new.text like 'stall%') execute function stall();`;

it('stores every acknowledged write and no failed one, under load and through a SIGTERM', async () => {
  const db = await postgres.connect();
  await db.query(SCHEMA);
  const app = launch(process.execPath, ['--import', 'tsx', 'examples/notes-api/src/main.ts'], {
    cwd: repository,
    env: {
      NODE_ENV: 'production',
      PORT: '0',
      DATABASE_URL: postgres.url,
      DATABASE_POOL_SIZE: String(POOL_SIZE),
    },
  });
  const [, url] = await app.printed(/Listening on (http:\S+)\n/);

  const acknowledged = [];
  /** Writes a good note, and then one of this kind. Gives the status, or 0 for no answer. */
  async function write(kind, signal = undefined) {
    const texts = ['good', kind].map((start) => `${start} ${randomUUID()}`);
    const body = JSON.stringify(texts.map((text) => ({ text })));
    const options = { method: 'POST', headers: { 'content-type': 'application/json' }, body, signal };
    const response = await fetch(`${url}/notes/batch`, options).catch(() => undefined);
    await response?.arrayBuffer();
    if (response?.ok) acknowledged.push(...texts);
    return response?.status ?? 0;
  }
  const connections = async (where) => {
    const others =
      "datname = current_database() and backend_type = 'client backend' and pid <> pg_backend_pid()";
    return (await db.query(`select from pg_stat_activity where ${others} and ${where}`)).rowCount;
  };
  /** Has `count` requests wait in their second insert while `action` runs, and gives their statuses. */
  async function whileStalled(count, action) {
    await db.query('select pg_advisory_lock(1)');
    const client = new AbortController();
    const statuses = Promise.all(Array.from({ length: count }, () => write('stall', client.signal)));
    await eventually(async () => expect(await connections("wait_event = 'advisory'")).toBe(count));
    await action(client);
    await db.query('select pg_advisory_unlock(1)');
    return statuses;
  }

  const answers = new Set();
  let sent = 0;
  const load = Array.from({ length: CLIENTS }, async () => {
    while (sent < MOST_REQUESTS) {
      const kind = ['good', 'bad-insert', 'good', 'bad-commit'][sent++ % 4];
      const status = await write(kind);
      if (status === 0) return;
      answers.add(`${kind} ${status}`);
    }
  });
  await eventually(() => expect(sent).toBeGreaterThan(200));

  // More clients leave than the pool has connections.
  for (let round = 0; round < 3; round++) {
    const leave = async (client) => {
      client.abort();
      // The server sees them leave before it answers a later request.
      await write('good');
    };
    expect(await whileStalled(3, leave)).toEqual([0, 0, 0]);
  }
  const cut = () =>
    db.query(
      "select pg_terminate_backend(pid, 9000) from pg_stat_activity where wait_event = 'advisory' and datname = current_database()",
    );
  expect(await whileStalled(1, cut)).toEqual([500]);

  // The whole pool can be in use at once, so none of it has stayed checked out.
  const stop = async () => {
    app.child.kill('SIGTERM');
    await app.printed(/Stopping on SIGTERM/);
  };
  expect(await whileStalled(POOL_SIZE, stop)).toEqual(Array(POOL_SIZE).fill(201));
  await Promise.all(load);

  const { status, stdout } = await app.exited;
  const stored = (await db.query('select text from notes')).rows.map(({ text }) => text);
  expect(status).toBe(0);
  expect([...answers].sort()).toEqual(['bad-commit 500', 'bad-insert 500', 'good 201']);
  expect(stored.sort()).toEqual(acknowledged.sort());
  expect(stdout.match(/mail sent/g)).toHaveLength(stored.length);
  await eventually(async () => expect(await connections('true')).toBe(0));
});
