import type { Advice } from '../../errors/advice.js';
import type { Report } from '../../errors/report.js';
import { suggestSpelling } from '../../errors/suggest.js';
import { memberNames } from '../../targets/names.js';
import { hooksOf } from '../../plan/plan.js';
import { inferKind } from '../../targets/call-target.js';
import { MissingExport } from '../../targets/load/pick-export.js';
import type { ServiceNode } from '../../wiring/wiring.js';
import type { ImportedCode } from './import-targets.js';

/** Warns of a hook whose method a class seems to lack. Only building it would tell for sure. */
export function checkHooks({ exports, report }: ImportedCode): void {
  for (const [node, found] of exports) {
    if (found instanceof MissingExport || typeof found.value !== 'function') continue;
    if ((node.definition.kind ?? inferKind(found)) === 'class') checkClass(node, found.value, report);
  }
}

function checkClass({ definition }: ServiceNode, target: { prototype: unknown }, report: Report): void {
  const { properties = {} } = definition;
  const hooks = hooksOf(definition);
  if (hooks.length === 0) return;
  const names = [...memberNames(target.prototype), ...Object.keys(properties)];
  const assigned = assignedNames(target);
  for (const { method, at } of hooks) {
    const [name = '', member] = method.split('.');
    // A hook such as `client.close` is not checked: a constructor can set `client` in too many ways.
    if (member !== undefined || names.includes(name) || assigned.has(name) || name in Object.prototype)
      continue;
    const hint = (): Advice =>
      suggestSpelling(name, names, 'Check the name. If instances do have it, ignore this.');
    report.warn(
      'unknown-target',
      at,
      `The class of "${definition.id}" seems to have no method "${name}"`,
      hint,
    );
  }
}

/** The names that a class and its parents assign to, as fields or in a constructor, also once compiled. */
function assignedNames(target: unknown): Set<string> {
  const names = new Set<string>();
  for (let level = target; typeof level === 'function'; level = Object.getPrototypeOf(level)) {
    const source = Function.prototype.toString.call(level);
    for (const [, assigned, defined] of source.matchAll(
      /(?<![\w$])([\w$]+)\s*=[^=>]|\(this, *["']([\w$]+)/g,
    )) {
      names.add(assigned ?? defined ?? '');
    }
  }
  return names;
}
