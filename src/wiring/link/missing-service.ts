import type { Advice } from '../../errors/advice.js';
import { nearestIn } from '../../errors/near-name.js';
import { reportPrivate } from '../../errors/private-service.js';
import type { Report } from '../../errors/report.js';
import { respell } from '../../errors/suggest.js';
import type { Choice, ServiceDefinition } from '../../plan/plan.js';
import type { Reference } from '../../plan/value.js';
import { type Edge, visibleIds, type Wiring } from '../wiring.js';

const USE_SELECT = 'To use another service when this one is off, make the two the cases of a "select".';

/** Why an id that the config declares is not a service, and what to do. The `reason` follows the word "which". */
export function explainAbsence(
  { id, isAbstract }: Reference,
  absent: Wiring['absent'],
): { reason: string; hint: string } | undefined {
  if (isAbstract)
    return { reason: 'is abstract', hint: 'Name a service that extends it, or remove its "abstract".' };
  const condition = absent.get(id);
  if (condition === undefined) return undefined;
  return {
    reason: `is left out, since its "when" is not true: ${condition}`,
    hint: 'Give both the same "when".',
  };
}

/** Reports a reference of the service `from` that names no service. */
export function reportMissing(
  from: string,
  kind: Edge['kind'],
  reference: Reference,
  wiring: Wiring,
  report: Report,
): void {
  const { byId, absent, modules } = wiring;
  const { id, at } = reference;
  const absence = explainAbsence(reference, absent);
  const namespace = modules.ownerOf(from)?.namespace ?? '';
  const hidden = absence ? undefined : modules.privateImport(id, namespace, (other) => byId.has(other));
  if (hidden) {
    reportPrivate(hidden.id, hidden.module, at, report);
    return;
  }
  const hint = (): Advice => {
    if (absence) {
      return absent.has(id) && kind === 'argument'
        ? `${absence.hint} If it can do without, write '@?${id}'. ${USE_SELECT}`
        : absence.hint;
    }
    const near =
      modules.exportNamed(id) ??
      nearestIn(from.slice(0, Math.max(0, from.lastIndexOf('.'))), id, visibleIds(wiring, namespace));
    if (near !== undefined) return respell(id, near);
    if (kind !== 'argument') return 'Declare it under "services".';
    const [owner = '', ...member] = id.split('.');
    return byId.has(owner)
      ? `For a member of "${owner}", write '@${owner}#${member.join('.')}'.`
      : `Declare it under "services". If it is text, write '@@${id}'.`;
  };
  report.error(
    'unknown-service',
    at,
    `"${from}" needs "${id}", which ${absence?.reason ?? 'is not declared'}`,
    hint,
  );
}

/** Warns that an unconditional service needs one with a `when`, so that no container can be made when that is false. */
export function warnOfCondition(
  from: ServiceDefinition<unknown>,
  { id, at }: Reference,
  when: Choice,
  report: Report,
): void {
  if (from.when ?? from.caseOf ?? from.isScanned) return;
  const message = `"${from.id}" needs "${id}", so no container can be created unless this is true: ${when.text}`;
  report.warn(
    'unknown-service',
    at,
    message,
    `Give both the same "when". An argument may also be '@?${id}'. ${USE_SELECT}`,
  );
}
