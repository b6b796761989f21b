import { execFile } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll } from 'vitest';
import { project, repository } from './project.js';

let workshop;
let installing;
afterAll(() => workshop && rmSync(workshop, { recursive: true, force: true }));

async function npm(cwd, ...args) {
  return (await promisify(execFile)('npm', [...args, '--ignore-scripts'], { cwd })).stdout;
}

async function packAndInstall() {
  workshop = mkdtempSync(join(tmpdir(), 'wirefile-packed-'));
  const [source, app] = [join(workshop, 'source'), join(workshop, 'app')];

  // npm 10 runs "prepare" despite --ignore-scripts, which would rebuild dist/ under the other tests.
  // So it packs a copy that has no scripts.
  const manifest = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'));
  for (const name of [...manifest.files, 'README.md', 'LICENSE'])
    cpSync(join(repository, name), join(source, name), { recursive: true });
  writeFileSync(join(source, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  await npm(source, 'pack', '--pack-destination', workshop);

  mkdirSync(app);
  writeFileSync(join(app, 'package.json'), '{}');
  const tarball = join(workshop, `${manifest.name}-${manifest.version}.tgz`);
  await npm(app, 'install', tarball, '--prefer-offline', '--no-audit', '--no-fund');
  return { tarball, installed: join(app, 'node_modules') };
}

/** Packs and installs the built package, once for a test file. `beforeAll(installPacked)` gives that a hook's longer time limit. */
export function installPacked() {
  return (installing ??= packAndInstall());
}

/**
 * Like `project`, with its own copy of the installed tarball and its .bin, and links to its dependencies.
 * `packages` are the tools to link in from this repository besides, such as 'tsx'.
 */
export async function packedProject(files = {}, packages: string[] = []) {
  const { installed } = await installPacked();
  const app = project(files, packages);
  mkdirSync(app.path('node_modules'), { recursive: true });
  for (const name of readdirSync(installed)) {
    const [from, to] = [join(installed, name), app.path('node_modules', name)];
    // The dependencies are thousands of files.
    if (['wirefile', '.bin'].includes(name)) cpSync(from, to, { recursive: true, verbatimSymlinks: true });
    else if (!existsSync(to)) symlinkSync(from, to);
  }
  return app;
}
