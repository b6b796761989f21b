import type { Options } from '../../container/options.js';
import type { Bridge } from '../../inversify/bridge.js';
import type { LoadedConfig, LoadOptions } from '../../load-config.js';
import { CODE_CHECKS } from '../checks.js';
import { DecoratorChecker } from './decorators.js';
import { type ImportHost, TargetImporter } from './import-targets.js';
import type { Leniency, Wired } from '../deployment.js';

/** What the command line does for the checks. */
export interface CheckHost extends ImportHost {
  load: (settings: Partial<LoadOptions>) => Promise<LoadedConfig>;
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
