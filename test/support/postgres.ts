import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import pg from 'pg';
import { globSync } from 'tinyglobby';
import { afterAll, beforeAll, beforeEach, onTestFinished, vi } from 'vitest';

const BINARIES = globSync('/usr/lib/postgresql/*/bin', { onlyDirectories: true, absolute: true })
  .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))
  .at(-1);

/** What `pg_ctl stop --mode` sends. A fast stop tells each client why, and an immediate one is like a crash. */
const SIGNALS = { fast: 'SIGINT', immediate: 'SIGQUIT' } as const;

/** PostgreSQL refuses to run as root. */
function owner(): { uid?: number; gid?: number } {
  const id = (flag) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }));
  return process.getuid() === 0 ? { uid: id('-u'), gid: id('-g') } : {};
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A real PostgreSQL server on loopback, with its data in a temporary folder. */
class Postgres {
  /** The superuser's connection string, with the password if there is one. */
  url: string;
  #dir: string;
  #options;
  #process;

  constructor(private readonly password: string | undefined) {}

  async create(): Promise<void> {
    // Not TMPDIR, which the server's user may be unable to reach.
    this.#dir = mkdtempSync('/tmp/wirefile-postgres-');
    this.#options = { ...owner(), cwd: this.#dir, stdio: 'ignore' };
    if (this.#options.uid) chownSync(this.#dir, this.#options.uid, this.#options.gid);
    writeFileSync(join(this.#dir, 'password'), this.password ?? '', { mode: 0o644 });
    const access = this.password ? ['-A', 'scram-sha-256', '--pwfile', 'password'] : ['-A', 'trust'];
    const args = ['-D', 'data', '-U', 'postgres', '-E', 'UTF8', '--no-locale', '--no-sync', ...access];
    execFileSync(join(BINARIES, 'initdb'), args, { ...this.#options, stdio: 'pipe' });
    const password = this.password ? `:${encodeURIComponent(this.password)}` : '';
    this.url = `postgres://postgres${password}@127.0.0.1:${await freePort()}/postgres`;
    await this.start();
  }

  /** Resolves once it accepts queries. As a `standby`, it answers every client with 57P03 until it is stopped. */
  async start({ standby = false } = {}): Promise<void> {
    const signal = join(this.#dir, 'data/standby.signal');
    if (standby) writeFileSync(signal, '', { mode: 0o644 });
    else rmSync(signal, { force: true });
    const settings = [
      'listen_addresses=127.0.0.1',
      `port=${new URL(this.url).port}`,
      'unix_socket_directories=',
      'fsync=off',
      'shared_buffers=16MB',
      'autovacuum=off',
      'hot_standby=off',
    ];
    const args = ['-D', 'data', ...settings.flatMap((setting) => ['-c', setting])];
    this.#process = spawn(join(BINARIES, 'postgres'), args, this.#options);
    const isUp = async () => {
      const client = new pg.Client(this.url);
      await client.connect().catch((error) => (standby && error.code === '57P03') || Promise.reject(error));
      await client.end();
    };
    await vi.waitFor(isUp, { timeout: 30_000, interval: 25 });
  }

  async stop(mode: keyof typeof SIGNALS = 'fast'): Promise<void> {
    const running = this.#process;
    this.#process = undefined;
    if (running?.kill(SIGNALS[mode])) await once(running, 'exit');
  }

  async restart(mode?: keyof typeof SIGNALS): Promise<void> {
    await this.stop(mode);
    await this.start();
  }

  /** A connection that lasts until the test ends, or the server stops. */
  async connect(): Promise<pg.Client> {
    const client = new pg.Client(this.url).on('error', () => {});
    await client.connect();
    onTestFinished(() => client.end());
    return client;
  }

  /** Runs SQL on a connection of its own, and gives the rows. */
  async query(sql: string, values?: unknown[]) {
    const client = new pg.Client(this.url);
    await client.connect();
    return (await client.query(sql, values).finally(() => client.end())).rows;
  }

  async remove(): Promise<void> {
    await this.stop('immediate');
    if (this.#dir) rmSync(this.#dir, { recursive: true, force: true });
  }
}

/**
 * Gives the tests of this file or `describe` a server of their own. They are skipped, with a message, if PostgreSQL is
 * not installed. With a `password`, the server refuses clients that do not have it.
 */
export function usePostgres({ password }: { password?: string } = {}): Postgres {
  const server = new Postgres(password);
  const message =
    'This test needs PostgreSQL in /usr/lib/postgresql. On Debian, .ci/postgres.sh installs it.';
  beforeAll(async () => (BINARIES ? server.create() : console.warn(message)));
  beforeEach(({ skip }) => skip(!BINARIES, message));
  afterAll(() => server.remove());
  return server;
}
