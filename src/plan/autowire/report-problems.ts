import type { MergedConfig, MergedService } from '../../config/merge/merge-layers.js';
import { pathOf } from '../../config/merge/merged-service.js';
import type { Layer } from '../../config/read-layers.js';
import { child, keyPlaceOf, placeOf, scalarOf, textOf, type Tree } from '../../config/tree.js';
import { qualify } from '../../data/namespaces.js';
import { adviceText } from '../../errors/advice.js';
import { formatPlace, type Place } from '../../errors/diagnostic.js';
import type { DetailedDiagnostic, Report } from '../../errors/report.js';
import { isDeclarationFile, isTypeScript } from '../../source/follow/scope.js';
import { whyUnreadable } from '../../source/follow/type.js';
import type { Offers } from './offers.js';
import type { Reason } from './reason.js';
import type { AutowireProblem } from './problems.js';
import type { TargetReader } from './read-targets.js';

/** The declared service that is being wired, with its inline ones. */
export interface Owner {
  id: string;
  service: MergedService;
  /** Where the config writes it. What `autoload` found has only its patch, if that. */
  written: Tree | undefined;
  problems: AutowireProblem[];
}

/** Where the config writes a service. */
export function writtenEntry(
  id: string,
  { settings }: MergedService,
  layers: readonly Layer[],
): Tree | undefined {
  if (settings.keyAt !== child(settings, 'target')?.at) return settings;
  const patches = layers.flatMap(({ tree }) => {
    const prefix = qualify(tree.at.origin.namespace, '');
    return (id.startsWith(prefix) && child(child(tree, 'services'), id.slice(prefix.length))) || [];
  });
  return patches.findLast((tree) => tree.keyAt !== settings.keyAt);
}

/** Reports why a service cannot be wired. One that may never be needed keeps that until it is. */
export function reportProblems(owner: Owner, report: Report): void {
  const { id, service, written, problems } = owner;
  if (problems.length === 0) return;
  const place = placeOfOwner(owner);
  const diagnostics = problems.map(({ code, message, hint: advice, keys, fix, at }): DetailedDiagnostic => {
    const hint =
      keys === undefined
        ? adviceText(advice)
        : `${adviceText(advice)}: ${(written ?? at) ? keys : `services: { ${id}: { ${keys} } }`}`;
    const diagnostic = {
      ...(at ?? place),
      severity: 'error',
      code,
      message: `"${id}" ${message}`,
      hint,
      ...(typeof advice !== 'string' && { fix: advice.fix }),
    } as const;
    return fix ? { ...diagnostic, detail: { kind: 'unwired', service: id, ...fix } } : diagnostic;
  });
  if (service.isScanned ?? service.caseOf ?? child(service.settings, 'when')) service.unwired = diagnostics;
  else for (const one of diagnostics) report.copy(one);
}

function placeOfOwner({ id, service, written }: Owner): Place {
  const path = pathOf(id, service);
  if (written) return keyPlaceOf(written, path);
  // The finds of an entry share its `from`, and a report keeps only one path for each spot.
  const shared = keyPlaceOf(service.settings);
  return shared.line === undefined ? { path } : shared;
}

/** The `.d.ts` of such a factory has the type that the compiler inferred, so `dist` would be wired differently. */
export function warnOfUndeclaredResults(
  { services }: MergedConfig,
  targets: TargetReader,
  report: Report,
): void {
  for (const [id, service] of services) {
    const { settings } = service;
    const target = child(settings, 'target');
    if (!target || child(settings, 'type') || child(settings, 'decorates')) continue;
    if (scalarOf(child(settings, 'partial')) === true || scalarOf(child(settings, 'kind')) === 'value')
      continue;
    const { callee, result, isForeign } = targets.read(target);
    const isLost = result !== undefined && whyUnreadable(result) !== undefined;
    if (
      callee?.kind !== 'function' ||
      isForeign ||
      (!isLost && callee.overloads.some(({ syntax }) => syntax.returns))
    )
      continue;
    if (!isTypeScript(callee.at.file) || isDeclarationFile(callee.at.file)) continue;
    report.warn(
      'bad-value',
      placeOf(target.at, `${pathOf(id, service)}.target`),
      `The factory of "${id}" (${formatPlace(callee.at)}) declares no return type${isLost ? ' that can be followed' : ''}, so it answers to none`,
      `Declare one, or give the service a "type".${isLost ? '' : ' Its .d.ts will have one, and could be wired differently.'}`,
    );
  }
}

/** A scan makes up ids that its file's author may use for something else, which then answers to the class's types. */
export function warnOfShadowedFinds(
  { services }: MergedConfig,
  reasons: Iterable<Reason>,
  offers: Offers,
  report: Report,
): void {
  const chosen = new Set([...reasons].flatMap(({ step, ids }) => (step === 'name' ? [] : ids)));
  for (const [id, service] of services) {
    if (!chosen.has(id) || !offers.shadowsFind(id)) continue;
    const target = textOf(child(service.replaced?.[0]?.settings, 'target')) ?? '';
    report.warn(
      'bad-value',
      keyPlaceOf(service.settings, pathOf(id, service)),
      `"${id}" replaces the scanned ${target}, and is given to those that ask for its types`,
      'If the two are unrelated, give it another id. If it stands in for that class, give it a "type".',
    );
  }
}
