// @slow: it runs the compiler.
import { createRequire } from 'node:module';
import { expect, it } from 'vitest';
import { runNode } from '../../support/process.js';
import { releasedProject } from '../../support/released.js';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

it.each(['.', 'commonjs'])(
  'the TypeScript that release 0.1.0 wrote in %s still type-checks',
  async (folder) => {
    const { dir } = releasedProject('0.1.0', ['@types/node']);
    const { status, stdout } = await runNode([tsc, '-p', folder, '--skipLibCheck'], { cwd: dir });
    expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
  },
);
