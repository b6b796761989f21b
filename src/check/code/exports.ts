import { inferKind } from '../../targets/call-target.js';
import { MissingExport } from '../../targets/load/pick-export.js';
import { misuseOf } from '../../wiring/checks/usable-target.js';
import type { ImportedCode } from './import-targets.js';

/** Each target's module must export it, and it must be usable in the way that the config says. */
export function checkExports({ exports, report }: ImportedCode): void {
  for (const [node, found] of exports) {
    const { implementation, kind } = node.definition;
    const at = implementation.kind === 'target' ? implementation.at : undefined;
    if (found instanceof MissingExport) {
      report.error('unknown-target', at, found.problem, found.hint);
      continue;
    }
    const misuse = misuseOf(node, found.value, kind ?? inferKind(found));
    if (misuse) report.error('bad-value', at, `"${node.id}" ${misuse.problem}`, misuse.hint);
  }
}
