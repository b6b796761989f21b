export type { AnyFunction, Class } from '../../discover/definitions.js';
export { type LoadConfig, loadConfig, type LoadMark } from '../../discover/marks.js';
export { LoaderStrictModeError } from '../../discover/match-exports.js';
export {
  type LoadClassesOptions,
  type LoadFunctionsOptions,
  ModuleLoader,
  type ModuleLoaderDefaults,
  type ModuleLoaderOptions,
} from './module-loader.js';
