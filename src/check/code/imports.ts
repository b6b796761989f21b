import { addToGroup } from '../../data/plain-data.js';
import type { Report } from '../../errors/report.js';
import { countOf } from '../../errors/suggest.js';
import { neededNodes } from '../../wiring/checks/unwired.js';
import type { ServiceNode } from '../../wiring/wiring.js';
import type { ImportedCode, ImportFailure, ModuleUse } from './import-targets.js';

type FailedModule = ModuleUse & ImportFailure;

/** Reports the modules that could not be imported, and those that `get` could not import because they await. */
export function checkImports({ modules, wiring, options, report }: ImportedCode): void {
  const byCause = new Map<unknown, FailedModule[]>();
  for (const use of modules) {
    const { failure, isAsync } = use.outcome;
    if (failure) addToGroup(byCause, failure.cause, { ...use, ...failure });
    else if (isAsync && options.preload !== true) warnOfAwait(use, report);
  }
  const needed = neededNodes(wiring);
  for (const group of byCause.values()) reportFailure(group, needed, report);
}

/** Modules that fail for one cause are reported once. If they were only scanned they stop no boot, so it is a warning. */
function reportFailure(
  group: readonly FailedModule[],
  needed: ReadonlySet<ServiceNode>,
  report: Report,
): void {
  const firstNeeded = group.find(({ nodes }) => nodes.some((node) => needed.has(node)));
  const { target, at, reason, advice, lacksLoader } = (firstNeeded ?? group[0]) as FailedModule;
  const others = group.length - 1;
  const fix = advice ?? 'Mend the module. If it does work as it loads, move that into a factory.';
  const hint = others === 0 ? fix : `${fix} The same goes for ${countOf(others, 'other module')}.`;
  const subject = `${target.text} could not be imported: `;
  report.add(firstNeeded || lacksLoader ? 'error' : 'warning', 'unknown-target', at, subject + reason, hint, {
    kind: 'import-failed',
    thrownFrom: subject.length,
  });
}

function warnOfAwait({ target, at }: ModuleUse, report: Report): void {
  const message = `${target.text} is in a module that needs top-level await, so get() cannot import it`;
  const hint = 'Use getAsync() or "preload: true", or move the await into a factory.';
  report.warn('bad-value', at, message, hint);
}
