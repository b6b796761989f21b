import { expect, it } from 'vitest';
import { app, WIREFILE } from './tools.js';

const LIBRARIES = ['mongoose', 'knex', 'postgres', 'fastify', 'drizzle-orm', '@types/node', 'typescript'];

const SOURCES = {
  'src/schema.ts': `import { pgTable, text } from 'drizzle-orm/pg-core';
    export const users = pgTable('users', { name: text() });`,
  'src/db.ts': `import { drizzle, type NodePgDatabase } from 'drizzle-orm/node-postgres';
    import * as schema from './schema.js';
    export type Db = NodePgDatabase<typeof schema>;
    export const createDb = (url: string) => drizzle(url, { schema });`,
  'src/users.ts': `import type { Server } from 'node:http';
    import type { NodePgDatabase } from 'drizzle-orm/node-postgres';
    import type { FastifyInstance } from 'fastify';
    import type { Knex } from 'knex';
    import type mongoose from 'mongoose';
    import type { Connection } from 'mongoose';
    import type postgres from 'postgres';
    import type { Sql } from 'postgres';
    import type { createDb, Db } from './db.js';
    import type * as schema from './schema.js';
    export class Named {
      constructor(a: Connection, b: Knex, c: Sql, d: FastifyInstance, e: Server, f: Db) {}
    }
    export class Optional {
      constructor(a?: Connection, b?: Knex, c?: Sql, d?: FastifyInstance, e?: Server, f?: Db) {}
    }
    export class Spelt {
      constructor(
        a: mongoose.Connection,
        b: Knex<{ id: number }>,
        c: postgres.Sql,
        d: ReturnType<typeof createDb>,
        e: NodePgDatabase<typeof schema>,
      ) {}
    }`,
};

const CONFIG = `autoload: [{ from: ./src, scan: true }]
services:
  mongo: { target: mongoose#createConnection }
  knex: { target: knex, args: { client: pg } }
  sql: { target: postgres, args: ['postgres://localhost/app'] }
  app: { target: fastify }
  server: { target: 'node:http#createServer' }
  db: { target: ./src/db.js#createDb, args: ['postgres://localhost/app'], type: ./src/db.js#Db }`;

it('wires mongoose, knex, postgres, Fastify and Drizzle as people write them, and the compiler agrees', async () => {
  const compilerOptions = { strict: true, module: 'nodenext', skipLibCheck: true, types: ['node'] };
  const files = { ...SOURCES, 'services.yaml': CONFIG, 'tsconfig.json': { compilerOptions } };
  const { succeed, write } = await app(files, [...LIBRARIES, 'tsx']);
  const needs = async () => {
    const { services } = JSON.parse((await succeed(...WIREFILE, 'list', '--format', 'json')).stdout);
    return Object.fromEntries(services.map(({ id, needs }) => [id, needs]));
  };
  const all = ['mongo', 'knex', 'sql', 'app', 'server', 'db'];
  expect(await needs()).toMatchObject({ named: all, optional: all, spelt: ['mongo', 'knex', 'sql', 'db'] });
  expect((await succeed(...WIREFILE, 'check', '--types')).stdout).toContain('no problems');

  // Drizzle's own factory, with no "type", fills a required parameter whatever its schema.
  write(
    'services.yaml',
    CONFIG.replace(
      /db: .*/,
      "db: { target: drizzle-orm/node-postgres#drizzle, args: ['postgres://localhost/app'] }",
    ),
  );
  expect(await needs()).toMatchObject({ named: all });
});
