import { readFileSync } from 'node:fs';
import { createRequire, Module } from 'node:module';
import { fileURLToPath } from 'node:url';
import { types } from 'node:util';
import type { Namespace } from './pick-export.js';

const require = createRequire(import.meta.url);

const MAY_BE_ES_MODULE = /\.m?[jt]s$/;
const EXPORTS_FOR_REQUIRE = /\bas\s*["']module\.exports["']/;

interface CompilableModule extends Module {
  _compile(source: string, file: string, format: 'module'): unknown;
}

/** Loads a `file:` URL with `require`, and gives its exports as `import` would. */
export function requireNamespace(url: string): Namespace {
  const file = fileURLToPath(url);
  const exports: unknown = require(file);
  if (types.isModuleNamespaceObject(exports)) return exports as Namespace;
  const hidesExports = MAY_BE_ES_MODULE.test(file) && EXPORTS_FOR_REQUIRE.test(readFileSync(file, 'utf8'));
  return hidesExports ? requireThroughFacade(url, file) : { default: exports };
}

/** `require` gives only the "module.exports" export of an ES module that has one. Its importer sees them all. */
function requireThroughFacade(url: string, file: string): Namespace {
  const name = `${file}.wirefile.mjs`;
  const facade = new Module(name) as CompilableModule;
  facade._compile(`export * as namespace from ${JSON.stringify(url)};`, name, 'module');
  return (facade.exports as { namespace: Namespace }).namespace;
}
