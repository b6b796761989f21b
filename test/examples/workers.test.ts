import { expect, it } from 'vitest';
import { runNode } from '../support/process.js';
import { repository } from '../support/project.js';

it('boots a container from one plan in each of three threads', async () => {
  const { status, stdout, stderr } = await runNode(['examples/workers/main.js'], { cwd: repository });
  const results = [...stdout.matchAll(/^Thread (\d+) found (\d+) primes/gm)];
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(results.map(([, , primes]) => primes)).toEqual(['9592', '8392', '8013']);
  expect(new Set(results.map(([, thread]) => thread)).size).toBe(3);
});
