import { fileURLToPath } from 'node:url';
import { displayPath } from '../errors/diagnostic.js';
import type { Report } from '../errors/report.js';
import type { Locator } from '../targets/locate/locate.js';
import type { Plan } from './plan.js';

/** Warns of a `remap` entry that covers nothing, and of a source that is loaded only because it has not been built. */
export function checkSides({ services }: Plan, locator: Locator, report: Report): void {
  for (const folder of report.errorCount === 0 ? locator.sides.remap.unused : []) {
    report.warn(
      'unused-override',
      { path: 'remap' },
      `"remap" has the folder "${folder}", and no target is in it`,
      "Write the folder as a path from the config's entry file, or remove it.",
    );
  }
  for (const { implementation } of locator.unbuilt.size > 0 ? services : []) {
    if (implementation.kind !== 'target' || implementation.target.kind !== 'module') continue;
    const output = locator.unbuilt.get(implementation.target.url);
    if (output === undefined) continue;
    const source = displayPath(fileURLToPath(implementation.target.url));
    report.warn(
      'unknown-target',
      implementation.at,
      `${source} has no output in ${displayPath(output)}, so it is loaded from the source, with second copies of what it imports`,
      'Build its package again. If it is not meant to be built, add it to "exclude" in the tsconfig.',
    );
  }
}
