// The checks of `wirefile check` and of the editor, in the order that they run. To add one, see CONTRIBUTING.md.
//
// They follow the checks that every container makes while it loads its config:
//   config/schema/                   each file against the JSON Schema
//   plan/read/check-service-keys.ts  keys that cannot go together
//   wiring/checks/                   the graph, in the order of `wirePlan`: references, loops, scopes and values
import type { LoadedConfig } from '../load-config.js';
import { checkDecorators } from './code/decorators.js';
import { checkExports } from './code/exports.js';
import { checkHooks } from './code/hooks.js';
import type { ImportedCode } from './code/import-targets.js';
import { checkImports } from './code/imports.js';
import { checkDeclaredExports } from './config/declared-exports.js';
import { warnOfUnusedBinds } from './config/default-binds.js';
import { warnOfMissingArguments } from './config/missing-arguments.js';
import { warnOfNearMisses, warnOfUnfilledCollections, warnOfUnusedMembers } from './config/near-misses.js';
import { warnOfIgnoredDecorators } from './config/parameter-decorators.js';
import { warnOfStaleSecrets } from './config/stale-secrets.js';
import {
  warnOfBaseClasses,
  warnOfBlankObjects,
  warnOfOtherImports,
  warnOfPassedOverFactories,
  warnOfUnfitDecorators,
} from './config/surprising-choices.js';
import { warnOfDoubledDecorators, warnOfLostTags } from './config/tags.js';
import { warnOfTypeAliases } from './config/type-aliases.js';
import { warnOfUnusedExcludes } from './config/unused-excludes.js';
import { warnOfWrappedClasses } from './config/wrapped-classes.js';

/** Each looks at one environment. It may read source files, and runs none of the project's code. */
export const CONFIG_CHECKS: readonly ((config: LoadedConfig) => void)[] = [
  warnOfNearMisses,
  warnOfUnfilledCollections,
  warnOfWrappedClasses,
  warnOfUnusedMembers,
  warnOfTypeAliases,
  warnOfOtherImports,
  warnOfBaseClasses,
  warnOfPassedOverFactories,
  warnOfBlankObjects,
  warnOfUnfitDecorators,
  warnOfIgnoredDecorators,
  warnOfMissingArguments,
  warnOfLostTags,
  warnOfDoubledDecorators,
  warnOfUnusedExcludes,
  warnOfStaleSecrets,
];

/** Each looks at all the environments together, so none of them runs under `--env`. */
export const APP_CHECKS: readonly ((configs: readonly LoadedConfig[]) => void)[] = [warnOfUnusedBinds];

/** Each looks at one environment whose targets have been imported. The editor imports nothing, and skips them. */
export const CODE_CHECKS: readonly ((code: ImportedCode) => void)[] = [
  checkExports,
  checkHooks,
  checkDecorators,
  checkImports,
];

/** In the editor, these stand in for the code checks, as far as source files can tell. */
export const EDITOR_CHECKS: readonly ((config: LoadedConfig) => void)[] = [checkDeclaredExports];

// Then come three more steps:
//   lock/          if there is a lock file, the wiring is compared with it
//   types/         with `--types`, the project's compiler judges the wiring
//   deployment.ts  the config is wired again, with its variables, files and resolvers
