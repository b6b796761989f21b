export { getClass, getMethod, getMethod as getStaticMethod, getObject } from './get-target.js';
export { instantiate as call, instantiate, type InstantiateOptions } from './instantiate.js';
export { InstantiationError } from './instantiation-error.js';
export type { LocateOptions } from './locate-options.js';
export { mergeConfigs } from './merge-configs.js';
export { getOriginalCwd, toAbsolutePath } from './original-cwd.js';
export type { ConvertMode } from './read-nodes.js';
