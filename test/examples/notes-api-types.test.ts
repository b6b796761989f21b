// @slow: it runs the compiler.
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkTypes } from '../emit/types/fixture-project.js';
import { runCli } from '../support/cli.js';
import { runNode } from '../support/process.js';
import { repository } from '../support/project.js';

const dir = join(repository, 'examples/notes-api');

describe('the types of the notes API', { timeout: 180_000 }, () => {
  it('are up to date', async () => {
    const result = await runCli(dir, ['types', '-o', 'src/services.generated.ts', '--check']);
    expect(result).toMatchObject({ status: 0, stderr: '' });
  });

  it('fit its wiring in every environment', async () => {
    const { status, diagnostics } = await checkTypes(dir);
    expect(diagnostics.filter(({ code }) => code !== 'missing-env')).toEqual([]);
    expect(status).toBe(0);
  });

  it('fit its code and its tests', async () => {
    const result = await runNode([join(repository, 'node_modules/typescript/bin/tsc')], { cwd: dir });
    expect(result).toMatchObject({ status: 0, stdout: '' });
  });
});
