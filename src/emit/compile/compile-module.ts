import { dirname } from 'node:path';
import { realPath } from '../../data/file-paths.js';
import type { Report } from '../../errors/report.js';
import { listUserSchemas } from '../../wiring/schemas/compile-schemas.js';
import type { Plan } from '../../plan/plan.js';
import { type Import, listImports, TYPESCRIPT } from './imports.js';
import { PortablePlan } from './portable-plan.js';
import { Code, printData, printString } from './print-data.js';
import { tsExtensionFor } from './ts-extensions.js';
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
}

const JAVASCRIPT_ENTRY = `\
/** Makes a container. Variables, files and resolvers are read now, on each call. */
export function createContainer(options) {
  return loadCompiled(compiled, options);
}

/** The same with no "await". Whatever would have to be awaited is an error. */
export function createContainerSync(options) {
  return loadCompiledSync(compiled, options);
}`;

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

/** The source of a module that makes the plan's container. It throws a `ConfigError` for what it cannot write. */
export function compileModule(plan: Plan, options: CompileOptions, report: Report): string {
  const dir = realPath(dirname(options.output));
  const isTypeScript = TYPESCRIPT.test(options.output);
  const validators = generateValidators(listUserSchemas(plan), report);
  const portable = new PortablePlan(plan, validators, report);
  const tsExtension = isTypeScript ? tsExtensionFor(dir) : 'source';
  const imports = listImports(portable.moduleTargets, { dir, tsExtension, report });
  report.throwIfErrors();

  // A built-in costs a bundle nothing, and imported at once it stays within reach of `get`.
  const isLazy = ({ specifier }: Import): boolean => options.lazy && !specifier.startsWith('node:');
  const eager = [...imports.values()].filter((entry) => !isLazy(entry));
  const lazy = [...imports.values()].filter(isLazy);
  const unchecked = (code: string, reason: string): string =>
    isTypeScript ? `// @ts-ignore: ${reason}\n${code}` : code;
  const importing = (entry: Import, code: string): string =>
    entry.isTyped ? code : unchecked(code, 'it need not have types');

  const modules = eager.map(({ specifier, name }) => `${printString(specifier)}: ${name}`);
  const lazyModules = lazy.map((entry) =>
    importing(entry, `${printString(entry.specifier)}: ${printLazy(entry)}`),
  );
  const sources = validators.sources.map((source) => unchecked(source, 'ajv writes JavaScript'));
  const compiled = {
    format: 1,
    ...(portable.usesPaths && { url: new Code('import.meta.url') }),
    modules: block('{', modules, '}'),
    ...(lazy.length > 0 && { lazyModules: block('{', lazyModules, '}') }),
    plan: portable.finish(dir, imports, options.allow),
    ...(sources.length > 0 && { validators: block('[', sources, ']') }),
  };
  return [
    COMPILED_HEADER,
    '/* eslint-disable */',
    ...(isTypeScript
      ? ['import type { CompiledConfig, Container, RuntimeOptions } from "wirefile/runtime";']
      : []),
    'import { loadCompiled, loadCompiledSync } from "wirefile/runtime";',
    ...eager.map((entry) => importing(entry, printEager(entry))),
    '',
    isTypeScript ? TYPESCRIPT_ENTRY : JAVASCRIPT_ENTRY,
    '',
    `const compiled${isTypeScript ? ': CompiledConfig' : ''} = ${printData(compiled)};`,
    '',
  ].join('\n');
}

function printEager({ name, specifier, isJson }: Import): string {
  return `import * as ${name} from ${printString(specifier)}${isJson ? ' with { type: "json" }' : ''};`;
}

function printLazy({ specifier, isJson }: Import): string {
  return `() => import(${printString(specifier)}${isJson ? ', { with: { type: "json" } }' : ''})`;
}

/** One item to a line, since an item may start with a comment. */
function block(open: string, items: readonly string[], close: string): Code {
  const lines = items.map((item) => `\n${item},`.replaceAll('\n', '\n  '));
  return new Code(items.length === 0 ? open + close : `${open}${lines.join('')}\n${close}`);
}
