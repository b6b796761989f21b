import { createRequire } from 'node:module';
import { join } from 'node:path';

/** The `require` of a module in `dir`: Node's own, or that of the test runner. */
export function requireFrom(dir: string): NodeJS.Require {
  return createRequire(join(dir, 'noop.js'));
}

/** The extensions that `require` has a compiler for. */
export function requireExtensions(): string[] {
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- it is still where require hooks register
  return Object.getOwnPropertyNames(requireFrom(process.cwd()).extensions);
}

/** The kind of module that the running test is, if Jest has loaded this copy of the library. */
export function jestMode(): 'commonjs' | 'esm' | undefined {
  // A test's child processes inherit the variable, but only Jest's own `require` knows no extension.
  if (process.env.JEST_WORKER_ID === undefined || requireExtensions().length > 0) return undefined;
  return jestCanImport() && !requireFrom(process.cwd()).main ? 'esm' : 'commonjs';
}

/** Jest has no `import()` without Node's `--experimental-vm-modules`. */
export function jestCanImport(): boolean {
  return 'SourceTextModule' in process.getBuiltinModule('node:vm');
}
