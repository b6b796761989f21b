// @slow: it starts many processes.
import { expect, it } from 'vitest';
import { runNode } from '../support/process.js';
import { repository } from '../support/project.js';

const TSCONFIG = 'examples/inversify/tsconfig.json';

it('runs decorated classes, a ContainerModule and config services together', async () => {
  const { status, stdout, stderr } = await runNode(['--import', 'tsx', 'examples/inversify/src/main.ts'], {
    cwd: repository,
    env: { TSX_TSCONFIG_PATH: TSCONFIG, DATABASE_NAME: 'test' },
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout.trimEnd().split('\n')).toEqual([
    'Opened the database "test"',
    'Checkout has 2 discounts',
    '1 item costs 95',
    '10 items cost 800',
    'Stored: takings of 895',
    'Closed the database',
  ]);
});

it('type-checks', async () => {
  const result = await runNode(['node_modules/typescript/bin/tsc', '-p', TSCONFIG], { cwd: repository });
  expect(result).toMatchObject({ status: 0, stdout: '' });
});
