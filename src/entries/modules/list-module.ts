import { checkOptions } from '../../errors/check-options.js';
import type { ImportFunction } from '../../targets/load/node-loader.js';
import { definedIn, ofKind, passes } from '../../discover/definitions.js';
import type { AnyFunction, BaseClass, Class, DefinitionKind, Filters } from '../../discover/definitions.js';
import { existingFile } from '../../targets/paths.js';
import { importFile } from './import-path.js';
import { exportsOf } from '../../targets/load/load-module.js';
import { CLASS, IMPORTER, PREDICATE } from '../../targets/option-rules.js';
import { parseSource } from '../../source/parse-source.js';
import { scanProgram } from '../../source/scan-program.js';
import type { ScannedExport } from '../../source/scanned-export.js';

export interface ListFunctionsOptions<Found = AnyFunction> {
  /** Keeps those that pass. */
  where?: (found: Found) => unknown;
  /** Routes the import through the caller's module system: `(url) => import(url)`. */
  importer?: ImportFunction;
}

export interface ListClassesOptions<Instance> extends ListFunctionsOptions<Class<Instance>> {
  /** Keeps the classes that extend this one, at any depth, but not the class itself. */
  subclassOf?: BaseClass<Instance>;
}

const FUNCTION_RULES = { where: PREDICATE, importer: IMPORTER };
const RULES = { function: FUNCTION_RULES, class: { subclassOf: CLASS, ...FUNCTION_RULES } };

/** Imports a file, and gives the classes that it both defines and exports, in source order. */
export function listClasses<Instance = InstanceType<Class>>(
  path: string | URL,
  options: ListClassesOptions<Instance> = {},
): Promise<Class<Instance>[]> {
  return list('class', path, options) as Promise<Class<Instance>[]>;
}

/** Imports a file, and gives the functions that it both defines and exports, in source order. */
export function listFunctions(
  path: string | URL,
  options: ListFunctionsOptions = {},
): Promise<AnyFunction[]> {
  return list('function', path, options) as Promise<AnyFunction[]>;
}

/** What a file exports, from its source alone. Nothing in it is run. */
export function scanExports(path: string | URL): ScannedExport[] {
  return scanProgram(parseSource(existingFile(path)).program);
}

async function list(
  kind: DefinitionKind,
  path: string | URL,
  options: Filters & { importer?: ImportFunction },
): Promise<unknown[]> {
  checkOptions(options, RULES[kind]);
  const file = existingFile(path);
  const exports = exportsOf(file, await importFile(file, options));
  return definedIn(file, ofKind(exports, kind))
    .filter((definition) => passes(definition, options))
    .map(({ value }) => value);
}
