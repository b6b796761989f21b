import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect } from 'vitest';
import { runCli } from './cli.js';
import { project } from './project.js';

/** Compiles a project of these files with the real binary. `load` imports the result with Node's own loader. */
export async function compiled(files, { output = 'container.js', args = [], env = {}, packages = [] } = {}) {
  const made = project(files, ['wirefile', ...packages]);
  const { status, stdout, stderr } = await runCli(made.dir, ['compile', '-o', output, ...args], env);
  expect(status, stderr).toBe(0);
  return {
    ...made,
    stdout,
    source: readFileSync(made.path(output), 'utf8'),
    load: (options) =>
      createRequire(made.config)(made.path(output)).createContainer({ envVars: {}, ...options }),
  };
}
