import { existsSync } from 'node:fs';
import type { Options } from '../container/options.js';
import { runAsync } from '../data/waiting.js';
import { externalFinder } from '../inversify/bridge.js';
import type { LoadedConfig } from '../load-config.js';
import { checkEnvironments, type CheckResult } from './check-environments.js';
import { type CheckHost, CodeChecker } from './code/code-checker.js';
import type { Leniency } from './deployment.js';
import { mergeShortages } from './lacked-types.js';
import { lockPathOf } from './lock/lock-path.js';

export interface CheckSettings extends Leniency {
  types?: boolean;
}

/** All that `wirefile check` does: the config of each environment, then its targets, its lock, and on request their types. */
export async function checkWithCode(
  file: string | undefined,
  given: Options,
  settings: CheckSettings,
  host: CheckHost,
): Promise<CheckResult> {
  const findExternal = await runAsync(externalFinder(given));
  const options = { ...given, findExternal };
  const types = settings.types ? await import('./types/signatures.js') : undefined;
  const code = new CodeChecker(options, settings, host);
  const result = await checkEnvironments(file, options, {
    ...settings,
    load: (env) => host.load({ env, findExternal }),
    inspect: async (configs) => {
      for (const config of configs.values()) await code.check(config);
      await compareWithLock(file, given, configs, host);
      const modules = { ...given, optionsFile: settings.options };
      await types?.checkSignatures(
        [...configs.values()],
        code.importer.found,
        code.decorators.wired,
        modules,
      );
    },
    inspectChosen: (wired) => code.decorators.check(wired),
  });
  return { ...result, findings: mergeShortages(types?.withoutRepeats(result.findings) ?? result.findings) };
}

/** `overrides` and `only` change the wiring on purpose, so the lock is not compared under them. */
async function compareWithLock(
  file: string | undefined,
  options: Options,
  configs: ReadonlyMap<string, LoadedConfig>,
  host: CheckHost,
): Promise<void> {
  const path = lockPathOf(file, options);
  const isChanged = options.only !== undefined || [options.overrides ?? []].flat().length > 0;
  if (path === undefined || isChanged || !existsSync(path)) return;
  const { checkLock } = await import('./lock/check-lock.js');
  await checkLock(path, configs, { file, options, host });
}
