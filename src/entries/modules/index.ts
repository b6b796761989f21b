export { callMethods } from './call-methods.js';
export type { AnyFunction, Class } from '../../discover/definitions.js';
export {
  type AnyModule,
  type FromOptions,
  importName,
  type ImportOptions,
  importPath,
} from './import-path.js';
export {
  listClasses,
  type ListClassesOptions,
  listFunctions,
  type ListFunctionsOptions,
  scanExports,
} from './list-module.js';
export { moduleName, resolveModule, splitModulePath } from './module-names.js';
export type { ScannedExport } from '../../source/scanned-export.js';
