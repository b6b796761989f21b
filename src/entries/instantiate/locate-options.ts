import { PLAN_RULES, type PlanOptions } from '../../config/plan-options.js';
import { type AllowList, createAllowList } from '../../targets/locate/allow.js';
import { Locator } from '../../targets/locate/locate.js';
import { type ImportFunction, NodeLoader } from '../../targets/load/node-loader.js';
import type { Targets } from '../../targets/registered-targets.js';
import { folderOf } from '../../targets/paths.js';
import { ALLOW, IMPORTER, LOCATION, TARGETS } from '../../targets/option-rules.js';
import { TargetFinder } from '../../targets/load/target-finder.js';

/** How targets are found. */
export interface LocateOptions extends Pick<PlanOptions, 'remap' | 'resolveAs'> {
  /** The folder that paths start at, or a file in it. The default is the working directory. */
  base?: string | URL;
  /** Classes and functions by the name that is used as a target. They are looked at first. */
  targets?: Targets;
  /** Routes imports through the caller's module system: `(url) => import(url)`. */
  importer?: ImportFunction;
  /** The only folders (from `base`), packages and built-ins that may be used. */
  allow?: readonly string[];
}

export const LOCATE_RULES = {
  base: LOCATION,
  targets: TARGETS,
  importer: IMPORTER,
  allow: ALLOW,
  remap: PLAN_RULES.remap,
  resolveAs: PLAN_RULES.resolveAs,
};

export interface Locating {
  base: string;
  allow: AllowList | undefined;
  finder: TargetFinder;
}

export function locatingFor({ targets, importer, remap, resolveAs, ...options }: LocateOptions): Locating {
  const base = folderOf(options.base);
  const allow = createAllowList(options.allow, base);
  const locator = new Locator({ dir: base, targets, allow, remap, resolveAs, importer });
  return { base, allow, finder: new TargetFinder(locator, new NodeLoader(importer), targets) };
}
