import { spawn } from 'node:child_process';
import { onTestFinished } from 'vitest';

/** Starts a real process, which is killed if it outlives the test. It inherits no environment name. */
export function launch(command, args, { env = {}, ...options } = {}) {
  const child = spawn(command, args, {
    ...options,
    env: { ...process.env, NODE_ENV: undefined, WIREFILE_ENV: undefined, FORCE_COLOR: undefined, ...env },
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'])
    child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
  const exited = new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (status, signal) => resolve({ status, signal, ...output }));
  });
  /** The first match of `pattern` in the output, once there is one. */
  const printed = (pattern) =>
    new Promise((resolve, reject) => {
      const look = () => {
        const match = pattern.exec(output.stdout) ?? pattern.exec(output.stderr);
        if (match) resolve(match);
      };
      child.stdout.on('data', look);
      child.stderr.on('data', look);
      exited.then(
        () => reject(new Error(`It never printed ${pattern}:\n${output.stdout}${output.stderr}`)),
        reject,
      );
      look();
    });
  return { child, exited, printed };
}

/** Runs Node to its end, and gives `{ status, signal, stdout, stderr }`. */
export function runNode(args, options = {}) {
  return launch(process.execPath, args, options).exited;
}
