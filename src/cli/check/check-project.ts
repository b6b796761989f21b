import { checkEnvironments, type CheckResult } from '../../check/check-environments.js';
import type { Leniency } from '../../check/deployment.js';
import { runAsync } from '../../data/waiting.js';
import { externalFinder } from '../../inversify/bridge.js';
import type { LoadedConfig } from '../../load-config.js';
import type { Options } from '../../container/options.js';
import { loadProject } from '../load-project.js';
import { DecoratorChecker } from './check-decorators.js';
import { TargetChecker } from './check-targets.js';

export interface CheckSettings extends Leniency {
  types?: boolean;
}

/** All that `check` does: the config of each environment, then its targets, and on request their types. */
export async function checkProject(
  file: string | undefined,
  options: Options,
  settings: CheckSettings,
): Promise<CheckResult> {
  const findExternal = await runAsync(externalFinder(options));
  const types = settings.types ? await import('./check-signatures.js') : undefined;
  const targets = new TargetChecker(options);
  const decorators = new DecoratorChecker(targets, findExternal, settings);
  const load = (env: string | false): Promise<LoadedConfig> =>
    loadProject(file, options, { env, findExternal });
  const inspect = async (configs: readonly LoadedConfig[]): Promise<void> => {
    for (const loaded of configs) await targets.check(loaded, () => decorators.check(loaded));
    await types?.checkSignatures(configs, targets.found, decorators.wired, {
      ...options,
      optionsFile: settings.options,
    });
  };
  const result = await checkEnvironments(
    file,
    { ...options, findExternal },
    { ...settings, load, inspect, inspectChosen: (wired) => decorators.check(wired) },
  );
  return types ? { ...result, findings: types.withoutRepeats(result.findings) } : result;
}
