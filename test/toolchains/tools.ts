import { mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { packedProject } from '../support/packed.js';
import { launch } from '../support/process.js';
import { repository } from '../support/project.js';

const QUIET = {
  NO_COLOR: '1',
  DO_NOT_TRACK: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  YARN_ENABLE_TELEMETRY: '0',
  DENO_NO_UPDATE_CHECK: '1',
  npm_config_update_notifier: 'false',
};

/** These come from the repository's own lock file. */
const AT_ROOT = ['tsx', 'vitest', 'esbuild', 'typescript6'];

/** The path of a pinned tool, or of a file in it. */
export function tool(name: string, file = '') {
  const home = AT_ROOT.includes(name) ? repository : import.meta.dirname;
  return join(home, 'node_modules', name === 'typescript6' ? 'typescript' : name, file);
}

/** Runs a program in `dir`, with no telemetry, and gives `{ status, stdout, stderr }`. 'node' is the one under test. */
export function runIn(dir: string, [program, ...args]: string[], env = {}) {
  return launch(program === 'node' ? process.execPath : program, args, {
    cwd: dir,
    env: { ...QUIET, ...env },
  }).exited;
}

/** The same, for a step that has to succeed. */
export async function succeedIn(dir: string, command: string[], env = {}) {
  const result = await runIn(dir, command, env);
  expect(result.status, `${command.join(' ')}\n${result.stdout}${result.stderr}`).toBe(0);
  return result;
}

export const WIREFILE = ['node', 'node_modules/wirefile/dist/cli.js'];

/** A project with the tarball installed, and these tools linked in. A file that is an object is written as JSON. */
export async function app(files: Record<string, string | object>, tools: string[] = []) {
  const texts = Object.entries(files).map(([name, file]) => [
    name,
    typeof file === 'string' ? file : JSON.stringify(file),
  ]);
  const made = await packedProject(Object.fromEntries(texts));
  for (const name of tools) {
    mkdirSync(dirname(made.path('node_modules', name)), { recursive: true });
    symlinkSync(tool(name), made.path('node_modules', name));
  }
  return {
    ...made,
    run: (...command: string[]) => runIn(made.dir, command),
    succeed: (...command: string[]) => succeedIn(made.dir, command),
  };
}
