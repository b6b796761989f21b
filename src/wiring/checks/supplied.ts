import { qualify } from '../../data/namespaces.js';
import type { Advice } from '../../errors/advice.js';
import type { Report } from '../../errors/report.js';
import { respell, suggestSpelling } from '../../errors/suggest.js';
import { findRegistered, type Targets } from '../../targets/registered-targets.js';
import { isLeftOut } from '../only/left-out.js';
import type { Wiring } from '../wiring.js';

/** Every key of the `values` option must be a declared service. */
export function checkValues(wiring: Wiring, ids: Iterable<string>, report: Report): void {
  const { byId, absent, modules } = wiring;
  for (const id of ids) {
    if (byId.has(id) || absent.has(id) || isLeftOut(wiring, id)) continue;
    const hint = (): Advice => {
      const inModule = modules.all
        .map(({ namespace }) => qualify(namespace, id))
        .find((one) => byId.has(one));
      if (inModule !== undefined) return respell(id, inModule);
      return suggestSpelling(id, byId.keys(), 'Declare it with "provided: true", or remove it.');
    };
    report.error(
      'unknown-service',
      { path: `values.${id}` },
      `"values" has "${id}", which is not declared`,
      hint,
    );
  }
}

/** A provided service that no scope supplies must be in `values`. */
export function checkProvided({ nodes }: Wiring, report: Report): void {
  for (const { id, origin, definition } of nodes) {
    if (origin !== 'declared' || definition.implementation.kind !== 'provided') continue;
    if (definition.scope === 'request' || definition.isBroken) continue;
    const hint = `Pass it in the "values" option, or add "scope: request" and pass it when a scope opens.`;
    report.error('missing-value', definition.at, `"${id}" is provided by code, and no value was given`, hint);
  }
}

/** A plan that was made with `targets` needs them again when it becomes a container. */
export function checkNamedTargets({ nodes }: Wiring, targets: Targets | undefined, report: Report): void {
  for (const { definition } of nodes) {
    const { implementation } = definition;
    if (implementation.kind !== 'target' || implementation.target.kind !== 'named') continue;
    const { text } = implementation.target;
    if (findRegistered(targets, text)) continue;
    const hint = (): Advice =>
      suggestSpelling(text, Object.keys(targets ?? {}), 'Add it, or replace the service.');
    report.error('unknown-target', implementation.at, `"${text}" is not in the "targets" option`, hint);
  }
}
