import { expect, it } from 'vitest';
import { decorated } from '../../support/decorated.js';
import { runNode } from '../../support/process.js';
import { repository } from '../../support/project.js';

const APP = `
  export class Db {}
  export class Users { @inject(Db) db; }
  export class Cached { @inject('inner') inner; @inject('users') users; }
  export class Broken { @inject(new LazyServiceIdentifier(() => TYPES.db)) db; }`;
const DB = '{ target: ./app.js#Db }';
const USERS = 'users: { target: ./app.js#Users }';

async function findingsOf(...services) {
  const { dir } = decorated(APP, services.join('\n'));
  const { stdout, stderr } = await runNode([`${repository}/dist/cli.js`, 'check'], { cwd: dir });
  return (stdout + stderr).split('\n').filter((line) => /^services\.yaml|^Checked/.test(line));
}

it('check finds a class, and what a decorator wraps, through the cases of a select', async () => {
  const findings = await findingsOf(
    USERS,
    `db: { select: '\${env:DB:-a}', cases: { a: ${DB}, b: ${DB}, c: { value: 1 } } }`,
    `other: { select: '\${env:DB:-a}', cases: { a: { value: 1 }, b: { value: 1 }, c: ${DB} } }`,
    "cached: { decorates: users, select: '${env:CACHE:-a}', cases: { a: { target: ./app.js#Cached } } }",
  );
  expect(findings).toEqual([expect.stringContaining('no problems')]);
});

it('check reports a class that two services could have at once, and a lazy id that throws', async () => {
  const findings = await findingsOf(
    USERS,
    `db: ${DB}`,
    `other: { select: '\${env:DB:-a}', cases: { a: { value: 1 }, b: ${DB} } }`,
    'broken: { target: ./app.js#Broken }',
  );
  expect(findings).toEqual([
    expect.stringContaining('asks for the class Db, which is the target of "db", "other"'),
    expect.stringContaining('"broken" has a LazyServiceIdentifier that threw: TYPES is not defined'),
    expect.stringContaining('2 errors'),
  ]);
});
