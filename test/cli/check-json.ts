import { runCli } from '../support/cli.js';

/** Runs `check` in a project. `brief` has each finding as its line, severity, code and environments. */
export async function check({ dir }, args = [], env = {}) {
  const { status, stdout, stderr } = await runCli(dir, ['check', '--format', 'json', ...args], env);
  if (stdout === '') throw new Error(stderr);
  const { diagnostics } = JSON.parse(stdout);
  const brief = diagnostics.map(
    ({ severity, code, line, environments }) => `${line} ${severity} ${code} ${environments}`,
  );
  return { status, diagnostics, brief };
}
