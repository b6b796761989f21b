import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { findPackage } from '../../modules/locate/find-package.js';

export interface CompilerRun {
  status: number | null;
  output: string;
}

/** One error of the compiler. `reasons` has its message, and then each line of its explanation. */
export interface Complaint {
  file?: string;
  line: number;
  code: number;
  reasons: string[];
}

/** The script of the `tsc` that a project in `dir` has installed. */
export function findCompiler(dir: string): string | undefined {
  const root = findPackage('typescript', dir);
  if (root === undefined || !existsSync(join(root, 'package.json'))) return undefined;
  const { bin } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as { bin?: { tsc?: string } };
  return bin?.tsc === undefined ? undefined : join(root, bin.tsc);
}

/** Runs `tsc` as a process: that is the one interface that TypeScript 5, 6 and 7 share. */
export function runCompiler(
  compiler: string,
  tsconfig: string,
  flags: readonly string[],
  signal?: AbortSignal,
): Promise<CompilerRun> {
  return new Promise((done, fail) => {
    const args = [compiler, '--project', tsconfig, '--pretty', 'false', '--locale', 'en', ...flags];
    const child = spawn(process.execPath, args, {
      cwd: dirname(tsconfig),
      stdio: ['ignore', 'pipe', 'pipe'],
      signal,
    });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text: string) => (output += text));
    }
    child.on('error', fail).on('close', (status) => done({ status, output }));
  });
}

/** The errors in the output of a compiler that ran in `dir`. */
export function parseComplaints(output: string, dir: string): Complaint[] {
  const complaints: Complaint[] = [];
  for (const text of output.split(/\r?\n/)) {
    const [, file, line, code, message] =
      /^(?:(\S.*?)\((\d+),\d+\): )?error TS(\d+): (.*)$/s.exec(text) ?? [];
    if (message !== undefined) {
      const path = file === undefined ? undefined : resolve(dir, file);
      complaints.push({ file: path, line: Number(line ?? 0), code: Number(code), reasons: [message] });
    } else if (text.startsWith(' ')) {
      complaints.at(-1)?.reasons.push(text.trim());
    }
  }
  return complaints;
}
