import type { Place } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { inferKind } from '../../modules/call-target.js';
import type { Found } from '../../modules/names.js';
import { MissingExport } from '../../modules/load/pick-export.js';
import { findRegistered } from '../../modules/registered-targets.js';
import { Registry } from '../../modules/load/registry.js';
import type { Target } from '../../modules/target.js';
import { misuseOf } from '../../wiring/checks/usable-target.js';
import type { ServiceNode } from '../../wiring/wiring.js';
import type { Options } from '../../runtime/options.js';
import { printable, printNote } from '../terminal.js';
import { CliLoader, prepareForTargets } from '../typescript-loader.js';
import type { EnvironmentCheck } from './check-environments.js';
import { checkHooks } from './check-hooks.js';
import { usesTopLevelAwait } from './top-level-await.js';

/** In a message, what follows this is the module's own text. */
export const IMPORT_FAILED = ' could not be imported: ';

/** What importing a module showed. Each environment is told the same, though Node runs a module only once. */
interface Outcome {
  isAsync: boolean;
  failure?: string;
}

/** Imports each target to see that its export exists and can be used as the config says. Constructs nothing. */
export function checkTargets({ importer, targets, preload }: Options): EnvironmentCheck {
  const outcomes = new Map<string, Outcome>();
  return async ({ wiring, report }) => {
    await prepareForTargets(wiring);
    const loader = new CliLoader(importer);
    const registry = new Registry(loader, targets);
    const reported = new Set<string>();
    for (const node of wiring.nodes) {
      const { implementation } = node.definition;
      if (implementation.kind !== 'target') continue;
      const { target, at } = implementation;
      // It could not be located, and that has been reported.
      if (target.kind === 'named' && !findRegistered(targets, target.text)) continue;

      const key = target.kind === 'module' ? target.url : target.text;
      const known = outcomes.get(key);
      const outcome = known ?? { isAsync: false };
      outcomes.set(key, outcome);
      try {
        if (outcome.failure === undefined) {
          const found = await whileImporting(target, () => {
            if (!known && target.kind === 'module') outcome.isAsync = usesTopLevelAwait(key, loader);
            return registry.getAsync(target);
          });
          checkUse(node, found, at, report);
        }
      } catch (error) {
        if (error instanceof MissingExport) report.error('unknown-target', at, error.problem, error.hint);
        else outcome.failure = registry.explain(target, error);
      }
      if (!reported.has(key))
        reportOutcome(target, { ...outcome, isAsync: outcome.isAsync && preload !== true }, at, report);
      reported.add(key);
    }
  };
}

function reportOutcome(
  { text }: Target,
  { isAsync, failure }: Outcome,
  at: Place | undefined,
  report: Report,
): void {
  if (failure !== undefined) {
    const [reason = '', ...rest] = failure.split('\n');
    const hint =
      rest.join('\n').trim() || 'Mend the module. If it does work as it loads, move that into a factory.';
    report.error('unknown-target', at, text + IMPORT_FAILED + reason, hint);
  } else if (isAsync) {
    const message = `${text} is in a module that needs top-level await, so get() cannot import it`;
    report.warn(
      'bad-value',
      at,
      message,
      'Use getAsync() or "preload: true", or move the await into a factory.',
    );
  }
}

function checkUse(node: ServiceNode, found: Found, at: Place | undefined, report: Report): void {
  const { kind = inferKind(found) } = node.definition;
  const misuse = misuseOf(node, found.value, kind);
  if (misuse) report.error('bad-value', at, `"${node.id}" ${misuse.problem}`, misuse.hint);
  else checkHooks(node, found.value, kind, report);
}

/** A module that exits, or waits for what never comes, must not pass for a check that found nothing. */
async function whileImporting(target: Target, load: () => Promise<Found>): Promise<Found> {
  const onExit = (): void => {
    const fix = 'Its module calls process.exit(), or awaits what never settles. Move that into a factory.';
    printNote(printable(`import-failed  The check ended while it was importing ${target.text}. ${fix}`));
    process.exitCode = 1;
  };
  process.once('exit', onExit);
  try {
    return await load();
  } finally {
    process.off('exit', onExit);
  }
}
