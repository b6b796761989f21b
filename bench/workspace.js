import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';

const BENCH = import.meta.dirname;
const REPOSITORY = dirname(BENCH);
const LONGEST_RUN_MS = 120_000;

const installedIn = (dir, names) => names.map((name) => [name, join(dir, 'node_modules', name)]);

/** What the generated programs can import. Inversify is the version that wirefile bundles. */
const PACKAGES = new Map([
  ['bench', BENCH],
  ['wirefile', REPOSITORY],
  ...installedIn(REPOSITORY, ['inversify', 'reflect-metadata']),
  ...installedIn(BENCH, [
    'awilix',
    'tsyringe',
    'typed-inject',
    '@inferdi/inferdi',
    'node-dependency-injection',
    'ioredis',
    'pino',
  ]),
]);

// A bundled CommonJS package still calls `require` for Node's own modules.
const REQUIRE =
  "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);";

export function versionOf(library) {
  return JSON.parse(readFileSync(join(PACKAGES.get(library), 'package.json'), 'utf8')).version;
}

/** A temporary project to write programs in. */
export function createWorkspace() {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'wirefile-bench-')));
  writeFileSync(join(dir, 'package.json'), '{ "type": "module" }');
  for (const [name, path] of PACKAGES) {
    const link = join(dir, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(path, link, 'junction');
  }
  return dir;
}

/** Writes one contestant's program for one case, to be run as main.js in `dir`. */
export async function writeProgram(dir, contestant, { app, main, bundled }) {
  const entry = bundled ? 'entry.js' : 'main.js';
  const files = { ...app.files, ...contestant.write(app, { bundled }), [entry]: main(contestant) };
  // With a node_modules of its own, each program has its own cache.
  for (const folder of ['src', 'node_modules']) mkdirSync(join(dir, folder), { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(dir, name), text);
  if (!bundled) return;
  contestant.beforeBundling?.(dir);
  await build({
    entryPoints: [join(dir, entry)],
    outfile: join(dir, 'main.js'),
    bundle: true,
    format: 'esm',
    platform: 'node',
    banner: { js: REQUIRE },
    logLevel: 'silent',
  });
}

/** The figures that a program prints, and as `process`, the milliseconds from its spawn to its exit. */
export function runProgram(cwd) {
  // A loader, extra certificates or an environment name from the shell would change what is measured.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(NODE|WIREFILE)_/.test(name)),
  );
  const options = { cwd, env, encoding: 'utf8', timeout: LONGEST_RUN_MS };
  const start = performance.now();
  const { status, signal, stdout, stderr, error } = spawnSync(process.execPath, ['main.js'], options);
  const elapsed = performance.now() - start;
  if (error) throw error;
  if (status !== 0) throw new Error(stderr || `It ended with ${signal ?? status}.`);
  return { ...JSON.parse(stdout), process: elapsed };
}
