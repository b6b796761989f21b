import { readFileSync } from 'node:fs';
import { Module } from 'node:module';
import { fileURLToPath } from 'node:url';
import { types } from 'node:util';
import { hasHooks, isOtherRuntime, jestMode, requireFrom } from '../host.js';
import type { Namespace } from './pick-export.js';

const MAY_BE_ES_MODULE = /\.m?[jt]s$/;
const MAY_EXPORT_FOR_REQUIRE =
  /(\bas|[{,])\s*["']module\.exports["']|\bexport\s*(\/\*[^]*?\*\/\s*)?\*\s*from\s*["']/;

interface CompilableModule extends Module {
  _compile(source: string, file: string, format: 'module'): unknown;
}

/** Every path that it is given is absolute, so one serves for all. */
let hostRequire: NodeJS.Require | undefined;

/** Loads a `file:` URL or a built-in with `require`, and gives its exports as `import` would. */
export function requireNamespace(url: string): Namespace {
  hostRequire ??= requireFrom();
  if (!url.startsWith('file:')) return { default: hostRequire(url) };
  const file = fileURLToPath(url);
  const exports: unknown = hostRequire(file);
  if (types.isModuleNamespaceObject(exports)) return exports as Namespace;
  return hidesExports(file, exports) ? requireThroughFacade(url, file) : { default: exports };
}

/** Whether it is an ES module with a "module.exports" export, of its own or by way of `export *`. */
function hidesExports(file: string, exports: unknown): boolean {
  if (!MAY_BE_ES_MODULE.test(file) || !MAY_EXPORT_FOR_REQUIRE.test(readFileSync(file, 'utf8'))) return false;
  // A hook or a test runner may have compiled it to CommonJS, which is then what the app has.
  const wasCompiled = (Object(exports) as { __esModule?: unknown }).__esModule === true && hasHooks();
  return !wasCompiled && !jestMode() && !isOtherRuntime();
}

/** If an ES module exports "module.exports", `require` gives only that. A module that re-exports it gives the rest. */
function requireThroughFacade(url: string, file: string): Namespace {
  const name = `${file}.wirefile.mjs`;
  const facade = new Module(name) as CompilableModule;
  facade._compile(`export * as namespace from ${JSON.stringify(url)};`, name, 'module');
  return (facade.exports as { namespace: Namespace }).namespace;
}
