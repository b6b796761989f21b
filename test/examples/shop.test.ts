// @slow: it starts many processes.
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { runCli } from '../support/cli.js';
import { runNode } from '../support/process.js';
import { repository } from '../support/project.js';

const dir = join(repository, 'examples/shop');

describe('the shop', { timeout: 180_000 }, () => {
  it('runs under tsx', async () => {
    const { status, stdout, stderr } = await runCli(dir, ['run']);
    expect(status, stderr).toBe(0);
    expect(stdout).toContain(
      'Mail to ada@example.com: order-1 is paid\nMail to buyer@example.com: 2 of tea left\nRevenue: 4860 cents',
    );
  });

  it('is wired as the compiler would have it', async () => {
    const { status, stdout, stderr } = await runCli(dir, ['check', '--types', '--strict'], {
      CACHE_DIR: 'cache',
    });
    expect(status, stdout + stderr).toBe(0);
  });

  it('has code and tests that compile', async () => {
    const result = await runNode([join(repository, 'node_modules/typescript/bin/tsc')], { cwd: dir });
    expect(result).toMatchObject({ status: 0, stdout: '' });
  });
});
