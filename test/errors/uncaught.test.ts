import { inspect } from 'node:util';
import { expect, it } from 'vitest';
import { failureOf } from '../support/errors.js';
import { runNode } from '../support/process.js';
import { project } from '../support/project.js';
import { wire } from '../support/services.js';

const DATABASE_URL = 'postgres://app:hunter2-secret@db/app';

it('prints no password when a start-up error that quotes one ends the process', async () => {
  const files = {
    'services.yaml':
      "services: { db: { target: ./db.js#connect, args: ['${env:DATABASE_URL}'], eager: true } }",
    'db.js': `
      export function connect(url) {
        throw Object.assign(new Error('Cannot reach ' + url), { options: { password: new URL(url).password } });
      }`,
    'main.js': `
      import { createContainer, disposeOnSignal } from 'wirefile';
      const container = await createContainer('services.yaml');
      disposeOnSignal(container);
      await container.start();`,
  };
  const { status, stderr } = await runNode(['main.js'], {
    cwd: project(files, ['wirefile']).dir,
    env: { DATABASE_URL },
  });
  expect(stderr).not.toContain('hunter2');
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/Caused by: Error: Cannot reach \*\*\*\n +at .*db\.js:2/),
  ]);
});

it('keeps the original cause for code, and prints it only if it holds no secret', async () => {
  const commitFailing = async (describe) => {
    const thrown = [];
    const begin = (url) => ({ commit: () => Promise.reject((thrown[0] = new Error(describe(url)))) });
    const tx = { target: begin, args: ['${env:DATABASE_URL}'], scope: 'request', onSuccess: 'commit' };
    const container = await wire({ tx }, { envVars: { DATABASE_URL } });
    const error = await failureOf(container.runInScope({}, (scope) => void scope.get('tx')));
    expect(error.cause).toBe(thrown[0]);
    return inspect(error, { depth: 5 });
  };
  expect(await commitFailing((url) => `Lost ${url}`)).not.toContain('hunter2');
  expect(await commitFailing(() => 'Lost it')).toContain('[cause]: Error: Lost it');
});
