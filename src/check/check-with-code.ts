import type { Options } from '../container/options.js';
import { runAsync } from '../data/waiting.js';
import { type Bridge, externalFinder } from '../inversify/bridge.js';
import type { LoadedConfig, LoadOptions } from '../load-config.js';
import { checkEnvironments, type CheckResult } from './check-environments.js';
import { CODE_CHECKS } from './checks.js';
import { DecoratorChecker } from './code/decorators.js';
import { type ImportHost, TargetImporter } from './code/import-targets.js';
import type { Leniency, Wired } from './deployment.js';

export interface CheckSettings extends Leniency {
  types?: boolean;
}

/** What the command line does for the checks. */
export interface CheckHost extends ImportHost {
  load: (settings: Pick<LoadOptions, 'env' | 'findExternal'>) => Promise<LoadedConfig>;
}

/** Imports the targets of one environment after another, and runs the code checks on each. */
export class CodeChecker {
  readonly importer: TargetImporter;
  readonly decorators: DecoratorChecker;

  constructor(
    private readonly options: Options & { findExternal: Bridge['find'] | undefined },
    leniency: Leniency,
    host: ImportHost,
  ) {
    this.importer = new TargetImporter(options, host);
    this.decorators = new DecoratorChecker(this.importer, options.findExternal, leniency);
  }

  async check({ wiring, plan, report }: Wired): Promise<void> {
    const { options, decorators } = this;
    const code = { wiring, plan, report, options, decorators, ...(await this.importer.importAll(wiring)) };
    for (const check of CODE_CHECKS) check(code);
  }
}

/** All that `wirefile check` does: the config of each environment, then its targets, and on request their types. */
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
      for (const config of configs) await code.check(config);
      const modules = { ...given, optionsFile: settings.options };
      await types?.checkSignatures(configs, code.importer.found, code.decorators.wired, modules);
    },
    inspectChosen: (wired) => code.decorators.check(wired),
  });
  return types ? { ...result, findings: types.withoutRepeats(result.findings) } : result;
}
