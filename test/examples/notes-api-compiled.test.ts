import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll } from 'vitest';
import { describeNotesApi } from '../../examples/notes-api/test/behaviour.js';
import { binary } from '../support/cli.js';
import { repository } from '../support/project.js';

// Inside the package, so that the module finds "wirefile/runtime" and the example's dependencies.
const dir = mkdtempSync(join(repository, 'dist/compiled-'));
afterAll(() => rmSync(dir, { recursive: true, force: true }));

describeNotesApi('the notes API, compiled', async (options) => {
  const output = join(dir, 'container.ts');
  await promisify(execFile)(process.execPath, [binary, 'compile', '-o', output], {
    cwd: join(repository, 'examples/notes-api'),
    env: { ...process.env, NODE_ENV: undefined, WIREFILE_ENV: undefined },
  });
  return (await import(output)).createContainer(options);
});
