import type { Wired } from '../../check/deployment.js';
import { addToGroup } from '../../data/plain-data.js';
import type { Place } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { inferKind } from '../../targets/call-target.js';
import { hasHooks } from '../../targets/host.js';
import { NEEDS_COMPILER } from '../../targets/load/require-rule.js';
import { MissingExport } from '../../targets/load/pick-export.js';
import { Registry } from '../../targets/load/registry.js';
import type { OwnedValue } from '../../targets/names.js';
import { findRegistered } from '../../targets/registered-targets.js';
import type { Target } from '../../targets/target.js';
import type { Options } from '../../container/options.js';
import { neededNodes } from '../../wiring/checks/unwired.js';
import { misuseOf } from '../../wiring/checks/usable-target.js';
import type { ServiceNode } from '../../wiring/wiring.js';
import { countOf } from '../print-problems.js';
import { printable, printNote } from '../terminal.js';
import { CliLoader, prepareForTargets } from '../typescript-loader.js';
import { checkHooks } from './check-hooks.js';
import { usesTopLevelAwait } from './top-level-await.js';

/** What importing a module showed. Each environment is told the same, though Node runs a module only once. */
interface ImportOutcome {
  isAsync: boolean;
  failure?: ImportFailure;
}

interface ImportFailure {
  reason: string;
  advice?: string;
  /** The same for modules that one fix would mend. */
  cause: unknown;
  lacksLoader: boolean;
}

/** The services of an environment whose targets are in one module. What is wrong with it is reported at the first. */
interface Use {
  target: Target;
  at: Place | undefined;
  nodes: ServiceNode[];
}

/** Imports each target to see that its export exists and can be used as the config says. Constructs nothing. */
export class TargetChecker {
  /** The targets that could be imported. */
  readonly found = new Map<ServiceNode, OwnedValue>();
  readonly #outcomes = new Map<string, ImportOutcome>();
  /** One for each environment, the latest first. */
  readonly #registries: Registry[] = [];

  constructor(private readonly options: Options) {}

  /** What a target is, if it can be had without waiting. */
  imported(target: Target): OwnedValue | undefined {
    if (this.#outcomes.get(keyOf(target))?.failure) return undefined;
    try {
      return this.#registries.reduce<OwnedValue | undefined>(
        (found, one) => found ?? one.get(target),
        undefined,
      );
    } catch {
      // That has been reported, or its service is replaced.
      return undefined;
    }
  }

  /** `onImported` may add edges to the graph, before it is asked which services are needed. */
  async check({ wiring, report }: Wired, onImported: () => void): Promise<void> {
    const { importer, targets, preload } = this.options;
    await prepareForTargets(wiring);
    const loader = new CliLoader(importer);
    const registry = new Registry(loader, targets);
    this.#registries.unshift(registry);
    const uses = new Map<ImportOutcome, Use>();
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
      if (!uses.has(outcome)) uses.set(outcome, { target, at, nodes: [] });
      uses.get(outcome)?.nodes.push(node);
      if (outcome.failure) continue;
      try {
        const found = await whileImporting(target, () => {
          if (!known && target.kind === 'module') outcome.isAsync = usesTopLevelAwait(key, loader);
          return registry.getAsync(target);
        });
        this.found.set(node, found);
        checkUse(node, found, at, report);
      } catch (error) {
        if (error instanceof MissingExport) report.error('unknown-target', at, error.problem, error.hint);
        else outcome.failure = readFailure(key, error, registry.explain(target, error));
      }
    }
    onImported();
    const failed = new Map<unknown, (Use & ImportFailure)[]>();
    for (const [{ failure, isAsync }, use] of uses) {
      if (failure) addToGroup(failed, failure.cause, { ...use, ...failure });
      else if (isAsync && preload !== true) warnOfAwait(use, report);
    }
    const needed = neededNodes(wiring.nodes);
    for (const group of failed.values()) reportFailure(group, needed, report);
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

/** The modules of one cause are one finding. A broken one that was only scanned stops no boot, so it gets a warning. */
function reportFailure(
  group: readonly (Use & ImportFailure)[],
  needed: ReadonlySet<ServiceNode>,
  report: Report,
): void {
  const firstNeeded = group.find(({ nodes }) => nodes.some((node) => needed.has(node)));
  const { target, at, reason, advice, lacksLoader } = (firstNeeded ?? group[0]) as Use & ImportFailure;
  const others = group.length - 1;
  const fix = advice ?? 'Mend the module. If it does work as it loads, move that into a factory.';
  const hint = others === 0 ? fix : `${fix} The same goes for ${countOf(others, 'other module')}.`;
  const subject = `${target.text} could not be imported: `;
  report.add(firstNeeded || lacksLoader ? 'error' : 'warning', 'unknown-target', at, subject + reason, hint, {
    kind: 'import-failed',
    thrownFrom: subject.length,
  });
}

function warnOfAwait({ target, at }: Use, report: Report): void {
  const message = `${target.text} is in a module that needs top-level await, so get() cannot import it`;
  const hint = 'Use getAsync() or "preload: true", or move the await into a factory.';
  report.warn('bad-value', at, message, hint);
}

function checkUse(node: ServiceNode, found: OwnedValue, at: Place | undefined, report: Report): void {
  const { kind = inferKind(found) } = node.definition;
  const misuse = misuseOf(node, found.value, kind);
  if (misuse) report.error('bad-value', at, `"${node.id}" ${misuse.problem}`, misuse.hint);
  else checkHooks(node, found.value, kind, report);
}

/** A module that exits, or waits for what never comes, must not pass for a check that found nothing. */
async function whileImporting(target: Target, load: () => Promise<OwnedValue>): Promise<OwnedValue> {
  const onExit = (): void => {
    const fix = 'Its module calls process.exit(), or awaits what never settles. Move that into a factory.';
    printNote(printable(`import-failed  The command ended while it was importing ${target.text}. ${fix}`));
    process.exitCode = 1;
  };
  process.once('exit', onExit);
  try {
    return await load();
  } finally {
    process.off('exit', onExit);
  }
}
