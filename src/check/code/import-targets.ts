import type { Options } from '../../container/options.js';
import type { Place } from '../../errors/diagnostic.js';
import { hasHooks } from '../../targets/host.js';
import { MissingExport } from '../../targets/load/pick-export.js';
import { type Loader, Registry } from '../../targets/load/registry.js';
import { NEEDS_COMPILER } from '../../targets/load/require-rule.js';
import type { OwnedValue } from '../../targets/names.js';
import { findRegistered } from '../../targets/registered-targets.js';
import type { Target } from '../../targets/target.js';
import type { ServiceNode, Wiring } from '../../wiring/wiring.js';
import type { Wired } from '../deployment.js';
import { usesTopLevelAwait } from './top-level-await.js';

/** How the process that runs the checks imports the project's code. */
export interface ImportHost {
  /** Gives a loader that can import the targets of `wiring`. */
  openLoader: (wiring: Wiring) => Promise<Loader>;
  /** Runs `load`, and tells the user if the module ends the process. */
  whileImporting: (target: Target, load: () => Promise<OwnedValue>) => Promise<OwnedValue>;
}

export interface ImportFailure {
  reason: string;
  advice?: string;
  /** The same for modules that one fix would mend. */
  cause: unknown;
  lacksLoader: boolean;
}

/** What importing a module showed. Node runs a module only once, so the outcome is kept for every environment. */
interface ImportOutcome {
  isAsync: boolean;
  failure?: ImportFailure;
}

/** One module, and the services of one environment whose targets are in it. `target` and `at` are the first one's. */
export interface ModuleUse {
  outcome: ImportOutcome;
  target: Target;
  at: Place | undefined;
  nodes: ServiceNode[];
}

/** What the targets of one environment turned out to be. */
export interface ImportResult {
  /** The target of each service whose module could be imported, or why that module does not have it. */
  exports: Map<ServiceNode, OwnedValue | MissingExport>;
  modules: ModuleUse[];
}

/** What a code check is given. */
export interface ImportedCode extends Wired, ImportResult {
  options: Options;
  decorators: { check: (wired: Wired) => void };
}

/** Imports the targets of each environment for the code checks. It constructs nothing. */
export class TargetImporter {
  /** The services, of every environment, whose targets could be imported. */
  readonly found = new Set<ServiceNode>();
  readonly #outcomes = new Map<string, ImportOutcome>();
  /** One for each environment, the latest first. */
  readonly #registries: Registry[] = [];

  constructor(
    private readonly options: Options,
    private readonly host: ImportHost,
  ) {}

  /** What a target is, if it can be had without waiting. */
  imported(target: Target): OwnedValue | undefined {
    if (this.#outcomes.get(keyOf(target))?.failure) return undefined;
    try {
      return this.#registries.reduce<OwnedValue | undefined>(
        (found, one) => found ?? one.get(target),
        undefined,
      );
    } catch {
      // The failure has been reported, or the service is replaced.
      return undefined;
    }
  }

  async importAll(wiring: Wiring): Promise<ImportResult> {
    const { targets } = this.options;
    const loader = await this.host.openLoader(wiring);
    const registry = new Registry(loader, targets);
    this.#registries.unshift(registry);
    const exports: ImportResult['exports'] = new Map();
    const uses = new Map<string, ModuleUse>();
    for (const node of wiring.nodes) {
      const { implementation, unwired } = node.definition;
      if (implementation.kind !== 'target' || unwired) continue;
      const { target, at } = implementation;
      // It could not be located, and that has been reported.
      if (target.kind === 'named' && !findRegistered(targets, target.text)) continue;

      const key = keyOf(target);
      const known = this.#outcomes.get(key);
      const outcome = known ?? { isAsync: false };
      this.#outcomes.set(key, outcome);
      if (!uses.has(key)) uses.set(key, { outcome, target, at, nodes: [] });
      uses.get(key)?.nodes.push(node);
      if (outcome.failure) continue;
      try {
        const found = await this.host.whileImporting(target, () => {
          if (!known && target.kind === 'module') outcome.isAsync = usesTopLevelAwait(key, loader);
          return registry.getAsync(target);
        });
        exports.set(node, found);
        this.found.add(node);
      } catch (error) {
        if (error instanceof MissingExport) exports.set(node, error);
        else outcome.failure = readFailure(key, error, registry.explain(target, error));
      }
    }
    return { exports, modules: [...uses.values()] };
  }
}

function keyOf(target: Target): string {
  return target.kind === 'module' ? target.url : target.text;
}

/** Node throws one error again for each module that imports the one that failed. */
function readFailure(url: string, error: unknown, explained: string): ImportFailure {
  const [reason = '', ...rest] = explained.split('\n');
  const advice = rest.join('\n').trim() || undefined;
  const lacksLoader = advice !== undefined && NEEDS_COMPILER.test(url) && !hasHooks();
  return { reason, advice, cause: lacksLoader ? advice : error, lacksLoader };
}
