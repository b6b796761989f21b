// @slow: it starts many processes.
import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { runCli } from '../../support/cli.js';
import { runNode } from '../../support/process.js';
import { project } from '../../support/project.js';
import { fixtureProject } from './fixture-project.js';

const FILES = {
  'src/users.js': 'export class Users {}',
  'services.yaml': 'services: { users: { target: ./src/users.js#Users } }',
};
const TYPES = ['types', '-o', 'types/services.ts'];

describe('wirefile types', () => {
  it('writes types that make every assertion in the fixture hold, with no value or absolute path', async () => {
    const { dir, path } = fixtureProject('correct');
    expect(await runCli(dir, ['types', '-o', 'services.generated.ts'])).toMatchObject({
      status: 0,
      stderr: '',
    });

    const compiled = await runNode([path('node_modules/typescript/bin/tsc')], { cwd: dir });
    expect(compiled).toMatchObject({ status: 0, stdout: '' });
    const text = readFileSync(path('services.generated.ts'), 'utf8');
    expect(text).not.toContain('hunter2');
    expect(text).not.toContain(dir);
  });

  it('fails with --check for a missing or stale file, and writes nothing then', async () => {
    const { dir, path, write } = project(FILES);
    const check = () => runCli(dir, [...TYPES, '--check']);
    expect(await check()).toMatchObject({ status: 1, stderr: expect.stringContaining('does not exist') });
    expect(existsSync(path('types'))).toBe(false);

    await runCli(dir, TYPES);
    const text = readFileSync(path('types/services.ts'), 'utf8').replaceAll('\n', '\r\n');
    expect(text).toContain("from '../src/users.js'");
    write('types/services.ts', text);
    expect(await check()).toMatchObject({ status: 0 });

    write('services.yaml', 'services: { people: { target: ./src/users.js#Users } }');
    expect(await check()).toMatchObject({ status: 1, stderr: expect.stringContaining('is out of date') });
    expect(readFileSync(path('types/services.ts'), 'utf8')).toBe(text);
  });

  it('takes an environment from --env, and never from a variable', async () => {
    const { dir, path } = project({ ...FILES, 'services.test.yaml': 'services: { clock: { value: 1 } }' });
    await runCli(dir, TYPES, { NODE_ENV: 'test', WIREFILE_ENV: 'test' });
    expect(readFileSync(path('types/services.ts'), 'utf8')).not.toContain('clock');
    await runCli(dir, [...TYPES, '--env', 'test']);
    expect(readFileSync(path('types/services.ts'), 'utf8')).toContain('clock: number;');
  });

  it('reports a type that leads nowhere, and writes nothing', async () => {
    const { dir, path } = project({
      ...FILES,
      'services.yaml': `
        services:
          a: { provided: true, type: ./src/user.js#User }
          b: { provided: true, type: Mailer }`,
    });
    const { status, stderr } = await runCli(dir, TYPES);
    expect(stderr).toMatch(/services\.yaml:2:30 +unknown-target[^]*Did you mean "\.\/src\/users\.js"/);
    expect(stderr).toContain('"Mailer" does not name a type');
    expect(status).toBe(1);
    expect(existsSync(path('types'))).toBe(false);
  });

  it.each([
    ['services.yaml', 2, 'takes a TypeScript file'],
    ['users.ts', 1, '"wirefile types" did not write it'],
    ['main.ts', 1, '"wirefile types" did not write it'],
  ])('refuses to write over %s', async (output, expected, reason) => {
    const files = {
      'users.ts': 'export class Users {}',
      'main.ts': 'console.log("mine");',
      'services.yaml': 'services: { a: { target: ./users.js } }',
    };
    const { dir, path } = project(files);
    const { status, stderr } = await runCli(dir, ['types', '-o', output]);
    expect([status, stderr]).toEqual([expected, expect.stringContaining(reason)]);
    expect(readFileSync(path(output), 'utf8')).toBe(files[output]);
  });
});
