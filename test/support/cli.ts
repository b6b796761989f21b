import { join } from 'node:path';
import { launch } from './process.js';
import { repository } from './project.js';

export const binary = join(repository, 'dist/cli.js');

/** Starts the real binary in `dir`. */
export function launchCli(dir, args, env = {}) {
  return launch(process.execPath, [binary, ...args], { cwd: dir, env });
}

/** Runs the real binary to its end, and gives `{ status, signal, stdout, stderr }`. */
export function runCli(dir, args, env = {}) {
  return launchCli(dir, args, env).exited;
}
