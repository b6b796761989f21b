import type { MergedConfig, MergedService } from '../../config/merge/merge-layers.js';
import { pathOf } from '../../config/merge/merged-service.js';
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
export interface WiredService {
  id: string;
  service: MergedService;
  /** Where the config writes it. What `autoload` found has only its patch, if that. */
  written: Tree | undefined;
  problems: AutowireProblem[];
  /** The problems that only leave a parameter unfilled, each with a sentence that says so. */
  tolerated: [problem: AutowireProblem, outcome: string][];
}

/** Reports why a service cannot be wired. If the service may never be needed, that is held back until it is. */
export function reportProblems(owner: WiredService, report: Report): void {
  const { service, problems } = owner;
  if (problems.length === 0) return;
  const diagnostics = problems.map((problem) => diagnosticOf(problem, owner));
  if (service.isScanned ?? service.caseOf ?? child(service.settings, 'when')) service.unwired = diagnostics;
  else for (const one of diagnostics) report.copy(one);
}

/** Warns of the parameters that get nothing, though a service may fit them. */
export function reportTolerated(owner: WiredService, report: Report): void {
  for (const [problem, outcome] of owner.problems.length === 0 ? owner.tolerated : []) {
    const diagnostic = diagnosticOf(problem, owner);
    const message = `${diagnostic.message}. ${outcome}`;
    report.copy({ ...diagnostic, severity: 'warning', code: 'ambiguous', message });
  }
}

function diagnosticOf(problem: AutowireProblem, owner: WiredService): DetailedDiagnostic {
  const { code, message, hint: advice, keys, postscript, fix, at } = problem;
  const yaml = keys === undefined ? '' : `: ${at ? keys : withKeys(owner, keys)}`;
  return {
    ...(at ?? placeOfService(owner)),
    severity: 'error',
    code,
    message: `"${owner.id}" ${message}`,
    hint: adviceText(advice) + yaml + (postscript ? `\n  ${postscript}` : ''),
    ...(typeof advice !== 'string' && { fix: advice.fix }),
    ...(fix && { detail: { kind: 'unwired', service: owner.id, ...fix } }),
  };
}

/** The YAML that gives a service more keys. One that the config does not write yet needs an entry for them. */
export function withKeys(
  { id, service, written }: Pick<WiredService, 'id' | 'service' | 'written'>,
  keys: string,
): string {
  // The entry goes into the file that finds the service, which writes ids without its own namespace.
  const prefix = qualify(service.settings.at.origin.namespace, '');
  const name = id.startsWith(prefix) ? id.slice(prefix.length) : id;
  return written ? keys : `services: { ${name}: { ${keys} } }`;
}

export function placeOfService({
  id,
  service,
  written,
}: Pick<WiredService, 'id' | 'service' | 'written'>): Place {
  const path = pathOf(id, service);
  if (written) return keyPlaceOf(written, path);
  // The services of one `autoload` entry all have the position of its `from`, and a report keeps one path for each position.
  const shared = keyPlaceOf(service.settings);
  return shared.line === undefined ? { path } : shared;
}

/** The `.d.ts` of such a factory has the type that the compiler inferred, so `dist` would be wired differently. */
export function warnOfUndeclaredResults(
  { services }: MergedConfig,
  reasons: Iterable<Reason>,
  targets: TargetReader,
  report: Report,
): void {
  // A parameter that says `ReturnType<typeof f>` gets the service with or without the `.d.ts`.
  const askedByName = new Set(
    [...reasons].flatMap(({ search, ids }) =>
      search?.type.kind === 'named' && search.type.returned ? ids : [],
    ),
  );
  for (const [id, service] of services) {
    const { settings } = service;
    const target = child(settings, 'target');
    if (askedByName.has(id) || (service.isScanned && service.unwired)) continue;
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

/** An author may use an id that a scan has made up for something else, which is then injected in the class's place. */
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
