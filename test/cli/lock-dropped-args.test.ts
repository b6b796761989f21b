// @slow: it runs the command several times.
import { expect, it } from 'vitest';
import { runCli } from '../support/cli.js';
import { project } from '../support/project.js';

const SOURCE = `
  export class Db {}
  export class Cache {}
  export class Users { constructor(db: Db, cache?: Cache) {} }
  export class Report { constructor({ db }: { db: Db }) {} }`;

const config = (users, report) => `
  defaults: { autowire: true }
  services:
    db: { target: ./app.js#Db }
    cache: { target: ./app.js#Cache }
    other: { value: 1 }
    users: { target: ./app.js#Users, ${users} }
    report: { target: ./app.js#Report, ${report} }`;

async function checkWithoutArgs(usersArgs) {
  const written = config(`args: ${usersArgs}`, "args: { db: '@db' }");
  const { dir, write } = project({ 'app.ts': SOURCE, 'services.yaml': written }, ['tsx']);
  expect((await runCli(dir, ['lock'])).status).toBe(0);
  write('services.yaml', config('', ''));
  const { stdout } = await runCli(dir, ['check', '--format', 'json']);
  return JSON.parse(stdout).diagnostics.map(({ message }) => message);
}

it('finds no difference when autowiring gives what the args gave', async () => {
  expect(await checkWithoutArgs("['@db', '@cache']")).toEqual([]);
});

it('names the parameter that now gets something else', async () => {
  expect(await checkWithoutArgs("['@db', '@other']")).toEqual([
    '"users" now gets "cache" instead of "other" in "cache"',
  ]);
});

it('finds a service that has moved to another position', async () => {
  expect(await checkWithoutArgs("['@cache', '@db']")).toHaveLength(2);
});
