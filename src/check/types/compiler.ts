import { spawn } from 'node:child_process';
import { dirname, join, resolve } from 'node:path';
import { WirefileError } from '../../errors/wirefile-error.js';
import { Packages } from '../../project/packages.js';

export interface Compiler {
  script: string;
  version: string;
}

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

const OLDEST = '5.2';

/** The `tsc` of the project in `dir`, or else that of the working directory. */
export function findCompiler(dir: string): Compiler {
  const compiler = installedAt(dir) ?? installedAt(process.cwd());
  if (compiler && !isTooOld(compiler)) return compiler;
  if (compiler) {
    const message = `Checking types needs TypeScript ${OLDEST} or later, and this project has ${compiler.version}.`;
    throw new WirefileError('bad-value', `${message} Run "npm install --save-dev typescript@latest".`);
  }
  const message = 'Checking types needs TypeScript, and this project does not have it.';
  throw new WirefileError('file-not-found', `${message} Run "npm install --save-dev typescript".`);
}

/** A compiler that names no version is taken to be new. */
function isTooOld({ version }: Compiler): boolean {
  return version !== '' && version.localeCompare(OLDEST, 'en', { numeric: true }) < 0;
}

function installedAt(dir: string): Compiler | undefined {
  const found = new Packages().installed('typescript', dir);
  const script = (found?.manifest.bin as { tsc?: string } | undefined)?.tsc;
  return found && script !== undefined
    ? { script: join(found.root, script), version: found.version ?? '' }
    : undefined;
}

/** Runs `tsc` as a process: that is the one interface that TypeScript 5, 6 and 7 share. */
export function runCompiler(
  compiler: Compiler,
  tsconfig: string,
  flags: readonly string[],
  signal?: AbortSignal,
): Promise<CompilerRun> {
  return new Promise((done, fail) => {
    const args = [compiler.script, '--project', tsconfig, '--pretty', 'false', '--locale', 'en', ...flags];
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
