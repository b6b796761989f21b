export type { AnyFunction, Class } from '../modules/tools/definitions.js';
export { type LoadConfig, loadConfig, type LoadMark } from '../modules/tools/marks.js';
export { LoaderStrictModeError } from './match-exports.js';
export {
  type LoadClassesOptions,
  type LoadFunctionsOptions,
  ModuleLoader,
  type ModuleLoaderDefaults,
  type ModuleLoaderOptions,
} from './module-loader.js';
