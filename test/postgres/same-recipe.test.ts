// People paste whichever copy of the recipe they meet first, so every copy must be the one that the tests run.
import { globSync } from 'tinyglobby';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { repository } from '../support/project.js';
import { read, RECIPE } from './recipe.js';

const find = (...patterns) => globSync(patterns, { cwd: repository, ignore: ['**/node_modules', '**/dist'] });
const { db, transaction } = parse(RECIPE['services.yaml']).services;

/** Every service of the README, the manual and the examples that `isWanted`, with its file. */
function servicesWhere(isWanted) {
  const samples = find('README.md', 'docs/**/*.md', 'examples/**/*.md').flatMap((file) =>
    [...read(file).matchAll(/^```yaml(?!.*(?:broken|other)).*\n([^]*?)^```$/gm)].map(([, text]) => [
      file,
      text,
    ]),
  );
  const configs = find('examples/**/*.yaml').map((file) => [file, read(file)]);
  return [...samples, ...configs].flatMap(([file, text]) =>
    Object.values(parse(text, { logLevel: 'error' })?.services ?? {})
      .filter((service) => service && isWanted(service))
      .map((service) => [file, service]),
  );
}

/** An app chooses its own address, pool size and error listener. */
function essentialsOf({ target, args, calls, health, dispose, policy }) {
  const shown = calls?.map((call) =>
    call.method === 'on' ? { ...call, args: call.args.with(1, 'listener') } : call,
  );
  return { target, timeout: args?.connectionTimeoutMillis, calls: shown, health, dispose, policy };
}

describe('the pool', () => {
  const pools = servicesWhere(({ target }) => target === 'pg#Pool');

  it('is in the README, the manual and the notes API', () => {
    const files = [
      'README.md',
      'docs/reference/postgresql.md',
      'examples/notes-api/services.production.yaml',
    ];
    expect(pools.map(([file]) => file)).toEqual(expect.arrayContaining(files));
  });

  it.each(pools)("in %s is the recipe's", (_, pool) => {
    // Only a singleton can have `health`, so a pool in a named scope has none.
    expect(essentialsOf(pool)).toEqual(essentialsOf(pool.scope ? { ...db, health: undefined } : db));
  });
});

it("the notes API has the recipe's transaction", () => {
  const { scope, calls, onSuccess, onFailure, dispose } = transaction;
  const { services } = parse(read('examples/notes-api/services.production.yaml'));
  expect(services.transaction).toMatchObject({ scope, calls, onSuccess, onFailure, dispose });
  expect(read('examples/notes-api/src/transaction.ts')).toBe(RECIPE['src/transaction.ts']);
});
