import { type AllowList, createAllowList } from '../modules/allow.js';
import { Locator } from '../modules/locate.js';
import { type Importer, NodeLoader } from '../modules/node-loader.js';
import type { Targets } from '../modules/registered-targets.js';
import { folderOf } from '../modules/tools/paths.js';
import { IMPORTER, LOCATION } from '../modules/tools/option-rules.js';
import { TargetFinder } from '../modules/tools/target-finder.js';
import { PLAN_RULES, RUNTIME_RULES } from '../runtime/options.js';

/** How targets are found. */
export interface LocateOptions {
  /** The folder that paths start at, or a file in it. The default is the working directory. */
  base?: string | URL;
  /** Classes and functions by the name that is used as a target. They are looked at first. */
  targets?: Targets;
  /** Routes imports through the caller's module system: `(url) => import(url)`. */
  importer?: Importer;
  /** The only folders (from `base`), packages and built-ins that may be used. */
  allow?: readonly string[];
}

export const LOCATE_RULES = {
  base: LOCATION,
  targets: RUNTIME_RULES.targets,
  importer: IMPORTER,
  allow: PLAN_RULES.allow,
};

export interface Locating {
  base: string;
  allow: AllowList | undefined;
  finder: TargetFinder;
}

export function locatingFor({ targets, importer, ...options }: LocateOptions): Locating {
  const base = folderOf(options.base);
  const allow = createAllowList(options.allow, base);
  const locator = new Locator({ dir: base, targets, allow });
  return { base, allow, finder: new TargetFinder(locator, new NodeLoader(importer), targets) };
}
