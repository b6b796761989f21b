import { basename, dirname, join } from 'node:path';
import { realPath } from '../../data/file-paths.js';
import type { LoadedConfig } from '../../load-config.js';
import type { Outputs } from '../../project/outputs.js';
import { listUserSchemas } from '../../wiring/schemas/compile-schemas.js';
import { OtherPackages } from '../other-packages.js';
import { type Dialect, dialectOf } from './dialect.js';
import { type CompiledImport, listImports } from './imports.js';
import { PortablePlan } from './portable-plan.js';
import { RawCode, printData, printString } from './print-data.js';
import { generateValidators } from './validators.js';

/** The first line of every compiled module. */
export const COMPILED_HEADER =
  '// Written by "wirefile compile". Change the config and compile again, not this file.';

export interface CompileOptions {
  /** The absolute path that the module will have. Its extension picks TypeScript or JavaScript. */
  output: string;
  /** Import targets with `import()`. */
  lazy: boolean;
  /** The `allow` option, as it was written. */
  allow: readonly string[] | undefined;
  /** The runtime's `CompiledEnvironments`, if the plan lacks the file of any. */
  environments: object | undefined;
}

/** A bundler may yet make an ES module of CommonJS. */
const OWN_PATH = 'typeof __filename === "string" ? __filename : undefined';

const JAVASCRIPT_ENTRY = `\
/** Makes a container. Variables, files and resolvers are read now, on each call. */
export function createContainer(options) {
  return loadCompiled(compiled, options);
}

/** The same with no "await". Whatever would have to be awaited is an error. */
export function createContainerSync(options) {
  return loadCompiledSync(compiled, options);
}`;

const COMMONJS_ENTRY = `\
${JAVASCRIPT_ENTRY.replaceAll('export function', 'function')}

module.exports = { createContainer, createContainerSync };`;

const TYPESCRIPT_ENTRY = `\
/** NoInfer, for any version of TypeScript. */
type Given<T> = [T][T extends unknown ? 0 : never];

/** Makes a container. Variables, files and resolvers are read now, on each call. */
export function createContainer<Services = Record<string, unknown>>(
  options?: RuntimeOptions<Given<Services>>,
): Promise<Container<Services>> {
  return loadCompiled<Services>(compiled, options);
}

/** The same with no "await". Whatever would have to be awaited is an error. */
export function createContainerSync<Services = Record<string, unknown>>(
  options?: RuntimeOptions<Given<Services>>,
): Container<Services> {
  return loadCompiledSync<Services>(compiled, options);
}`;

/**
 * The folder that the TypeScript in `dir` runs from. Output that neither a tsconfig nor a config names may be written by
 * a bundler, which resolves imports from `dir` itself.
 */
function emittedFolderOf(dir: string, outputs: Outputs): string {
  const paired = outputs.find(dir);
  if (paired?.side !== 'source') return dir;
  const { pair, rest } = paired;
  const isEmitted = pair.tsconfig ? pair.tsconfig.options.noEmit !== true : outputs.declared.includes(pair);
  return isEmitted ? join(pair.output, rest) : dir;
}

/** The source of a module that makes the plan's container. It throws a `ConfigError` for what it cannot write. */
export function compileModule(loaded: LoadedConfig, options: CompileOptions): string {
  const { plan, report, locator } = loaded;
  const dir = realPath(dirname(options.output));
  const dialect = dialectOf(join(dir, basename(options.output)));
  const { isTypeScript, isCommonJs } = dialect;
  const validators = generateValidators(listUserSchemas(plan), report);
  const portable = new PortablePlan(plan, validators, report);
  const others = new OtherPackages(loaded, dir, dialect.isCommonJs ? 'require' : 'import');
  const runDir = isTypeScript ? emittedFolderOf(dir, locator.project.outputs) : dir;
  const imports = listImports(portable.moduleTargets, { dir, runDir, others, dialect, report });
  report.throwIfErrors();

  // A built-in costs a bundle nothing, and imported at once it stays within reach of `get`.
  // An `envSchema` is needed by every container before anything else.
  const schemas = plan.envSchemas?.map(({ target }) => target?.kind === 'module' && imports.get(target.url));
  const isLazy = (entry: CompiledImport): boolean =>
    options.lazy && !entry.specifier.startsWith('node:') && !schemas?.includes(entry);
  const eager = [...imports.values()].filter((entry) => !isLazy(entry));
  const lazy = [...imports.values()].filter(isLazy);
  const unchecked = (code: string, reason: string): string =>
    isTypeScript ? `// @ts-ignore: ${reason}\n${code}` : code;
  const importing = (entry: CompiledImport, code: string): string =>
    entry.isTyped ? code : unchecked(code, 'it need not have types');

  const required = eager.filter((entry) => isRequired(entry, dialect));
  const imported = eager.filter((entry) => !isRequired(entry, dialect));
  const lazyModules = lazy.map((entry) =>
    importing(entry, `${printString(entry.specifier)}: ${printLazy(entry, dialect)}`),
  );
  const sources = validators.sources.map((source) => unchecked(source, 'ajv writes JavaScript'));
  const compiled = {
    format: 1,
    ...(portable.usesPaths && { url: new RawCode(isCommonJs ? OWN_PATH : 'import.meta.url') }),
    ...(options.environments && { environments: options.environments }),
    modules: printTable(imported),
    ...(required.length > 0 && { requiredModules: printTable(required) }),
    ...(lazy.length > 0 && { lazyModules: block('{', lazyModules, '}') }),
    plan: portable.finish(dir, imports, options.allow),
    ...(sources.length > 0 && { validators: block('[', sources, ']') }),
  };
  const [runtimeImports, entryPoints] = frameFor(dialect);
  return [
    COMPILED_HEADER,
    '/* eslint-disable */',
    ...runtimeImports,
    ...eager.map((entry) => importing(entry, printEager(entry, dialect))),
    '',
    entryPoints,
    '',
    `const compiled${isTypeScript ? ': CompiledConfig' : ''} = ${printData(compiled)};`,
    '',
  ].join('\n');
}

/** The lines that import the runtime, and the functions that the module exports. */
function frameFor({ isTypeScript, isCommonJs }: Dialect): [string[], string] {
  const values = 'import { loadCompiled, loadCompiledSync } from "wirefile/runtime";';
  const types = 'import type { CompiledConfig, Container, RuntimeOptions } from "wirefile/runtime";';
  if (isTypeScript) return [[types, values], TYPESCRIPT_ENTRY];
  if (!isCommonJs) return [[values], JAVASCRIPT_ENTRY];
  return [['const { loadCompiled, loadCompiledSync } = require("wirefile/runtime");'], COMMONJS_ENTRY];
}

/** A TypeScript source is always imported, so that `tsc` and test runners follow it. */
function isRequired({ specifier, isTyped }: CompiledImport, { isTypeScript, hasInterop }: Dialect): boolean {
  return !hasInterop && !(isTypeScript && isTyped && !specifier.startsWith('node:'));
}

function printEager(entry: CompiledImport, dialect: Dialect): string {
  const { name, isJson } = entry;
  const from = printString(entry.specifier);
  if (isRequired(entry, dialect)) return `const ${name} = require(${from});`;
  return `import * as ${name} from ${from}${isJson && !dialect.isCommonJs ? ' with { type: "json" }' : ''};`;
}

function printLazy({ specifier, isJson }: CompiledImport, { isCommonJs }: Dialect): string {
  const from = printString(specifier);
  if (!isJson) return `() => import(${from})`;
  return isCommonJs
    ? `async () => ({ default: require(${from}) })`
    : `() => import(${from}, { with: { type: "json" } })`;
}

function printTable(entries: readonly CompiledImport[]): RawCode {
  return block(
    '{',
    entries.map(({ specifier, name }) => `${printString(specifier)}: ${name}`),
    '}',
  );
}

/** One item to a line, since an item may start with a comment. */
function block(open: string, items: readonly string[], close: string): RawCode {
  const lines = items.map((item) => `\n${item},`.replaceAll('\n', '\n  '));
  return new RawCode(items.length === 0 ? open + close : `${open}${lines.join('')}\n${close}`);
}
