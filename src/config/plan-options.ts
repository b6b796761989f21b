import { isLocation, isRecord, isText, recordOf, type OptionRule } from '../errors/check-options.js';
import { ALLOW, RESOLVE_AS } from '../targets/option-rules.js';

/** A config as an object. A `target` may be the class itself, and instances and functions pass through. */
export type ConfigObject = Readonly<Record<string, unknown>>;

/** A path from the working directory, a file URL, or a config object. */
export type ConfigSource = string | URL | ConfigObject;

/** The options that shape a plan. */
export interface PlanOptions {
  /** Adds `services.<env>.yaml`. The default is `WIREFILE_ENV`, then `NODE_ENV`. */
  env?: string;
  /** Layers that come after the environment file. */
  overrides?: ConfigSource | readonly ConfigSource[];
  /** Points targets at other folders, both from the entry file: `{ './src': './dist' }`. */
  remap?: Readonly<Record<string, string>>;
  /** The only folders (from the entry file), packages and built-ins that the config may use. */
  allow?: readonly string[];
  /** Which build of a package a target is: the one for `import` (the default), or for `require`. */
  resolveAs?: 'import' | 'require';
  /** The folder that paths in config objects start at. The default is the entry file's, else the working one. */
  base?: string | URL;
}

export const PLAN_RULES: Record<keyof PlanOptions, OptionRule> = {
  env: ['the name of an environment', isText],
  overrides: [
    'files or config objects',
    (value) => [value].flat().every((item) => isLocation(item) || isRecord(item)),
  ],
  remap: ['an object from folders to folders', recordOf(isText)],
  allow: ALLOW,
  resolveAs: RESOLVE_AS,
  base: ['a folder', isLocation],
};
