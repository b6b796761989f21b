import { createRequire } from 'node:module';
import { join } from 'node:path';
import { isFile, realPath } from '../data/file-paths.js';
import { hasNodeFlag } from './node-flags.js';

/** The `require` of a module in `dir`: Node's own, or that of the test runner. */
export function requireFrom(dir = process.cwd()): NodeJS.Require {
  return createRequire(join(dir, 'noop.js'));
}

/** An `import()` that an application's bundler leaves alone. */
export function importUrl(url: string): Promise<unknown> {
  return import(/* webpackIgnore: true */ /* @vite-ignore */ url);
}

function requireHooks(): NodeJS.Dict<{ name: string }> {
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- it is still where require hooks register
  return requireFrom().extensions;
}

/** The extensions that a hook, such as ts-node's, has taught `require`. */
export function hookedExtensions(): string[] {
  const hooks = requireHooks();
  // Node 22.12 has hooks of its own for the types that it strips.
  const isNodes = (extension: string): boolean =>
    ['.js', '.json', '.node'].includes(extension) ||
    /^load([CM]?TS|ESMFromCJS)$/.test(hooks[extension]?.name ?? '');
  if (isOtherRuntime()) return [];
  return Object.getOwnPropertyNames(hooks).filter((extension) => !isNodes(extension));
}

export function hasLoaderFlag(): boolean {
  return hasNodeFlag('--import', '--loader', '--experimental-loader');
}

/** True if a loader is installed. `require` may then bypass it, or get a second copy of a module from it. */
export function hasHooks(): boolean {
  return hookedExtensions().length > 0 || hasLoaderFlag();
}

/** Bun and Deno, which compile TypeScript by themselves. */
export function isOtherRuntime(): boolean {
  return 'bun' in process.versions || 'deno' in process.versions;
}

/** The kind of module that the running test is, if Jest has loaded this copy of the library. */
export function jestMode(): 'commonjs' | 'esm' | undefined {
  // A test's child processes inherit the variable, but only Jest's own `require` knows no extension.
  if (process.env.JEST_WORKER_ID === undefined || '.js' in requireHooks()) return undefined;
  return jestCanImport() && !requireFrom().main ? 'esm' : 'commonjs';
}

/** Jest has no `import()` without Node's `--experimental-vm-modules`. */
export function jestCanImport(): boolean {
  return 'SourceTextModule' in process.getBuiltinModule('node:vm');
}

/** The real file that the process was started with, which may have been named as `.` or with no extension. */
export function entryPoint(): string | undefined {
  const [, first] = process.argv;
  // In its default mode, PM2 starts a script of its own, which loads the app.
  const started = first?.endsWith('ProcessContainerFork.js') ? process.env.pm_exec_path : first;
  try {
    return started && realPath(isFile(started) ? started : requireFrom().resolve(started));
  } catch {
    return undefined;
  }
}

/** The parts of Vitest's state that say how it loads modules. */
interface VitestWorker {
  config?: { root?: string; experimental?: { viteModuleRunner?: boolean } };
  evaluatedModules?: { fileToModulesMap?: ReadonlyMap<string, unknown> };
  /** The same, before Vitest 4. */
  moduleCache?: ReadonlyMap<string, unknown>;
}

function vitestWorker(): VitestWorker | undefined {
  return (globalThis as { __vitest_worker__?: VitestWorker }).__vitest_worker__;
}

/** The root of the Vitest project whose test is running, if Vitest loads that project's modules by itself. */
export function vitestRoot(): string | undefined {
  const config = vitestWorker()?.config;
  return config?.experimental?.viteModuleRunner === false ? undefined : config?.root;
}

/** The files that Vitest has loaded so far for the running test, in order. */
export function filesLoadedByVitest(): string[] {
  const worker = vitestWorker();
  return [...((worker?.evaluatedModules?.fileToModulesMap ?? worker?.moduleCache)?.keys() ?? [])];
}
