import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { project, repository } from '../support/project.js';

export const read = (file) => readFileSync(join(repository, file), 'utf8');

/** The files that the manual's recipe tells a reader to write, by name. */
export const RECIPE: Record<string, string> = Object.fromEntries(
  [...read('docs/reference/postgresql.md').matchAll(/^```\w+ file=(\S+)\n([^]*?)^```$/gm)].map(
    ([, file, text]) => [file, text],
  ),
);

const PACKAGES = ['wirefile', 'pg', 'express', 'fastify', 'koa', 'hono', '@hono/node-server'];

/** The recipe as a project that plain Node can run, with `files` in place of its own. */
export function recipeProject(files = {}) {
  const { 'src/transaction.ts': source, ...rest } = RECIPE;
  const { code } = transformSync(source, { loader: 'ts' });
  return project({ ...rest, 'src/transaction.js': code, ...files }, PACKAGES);
}
