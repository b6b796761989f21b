import type { MergedConfig, MergedService } from '../../config/merge/merge-layers.js';
import { pathOf } from '../../config/merge/merged-service.js';
import { internalTag } from '../../config/merge/service-list.js';
import type { Layer } from '../../config/read-layers.js';
import {
  child,
  isDefault,
  keyPlaceOf,
  mapTree,
  type Origin,
  pickKeys,
  scalarOf,
  textOf,
  type Tree,
} from '../../config/tree.js';
import { mapInlineServices } from '../../config/walk-tree.js';
import type { Report } from '../../errors/report.js';
import type { Locator } from '../../targets/locate/locate.js';
import type { Targets } from '../../targets/registered-targets.js';
import { writeType } from '../../source/write-type.js';
import type { SourceReader } from '../../source/source-reader.js';
import { writtenEntry } from '../autoload/patches.js';
import { restoreTags, type WithheldTags } from '../scan/written-out.js';
import { BindRegistry } from './binds.js';
import { Candidates } from './candidates.js';
import type { ChooserContext } from './choice.js';
import { Chooser } from './choose.js';
import { CallFiller } from './fill-call.js';
import { type AutowireMode, STAYS_EMPTY } from './filling.js';
import { Offers } from './offers.js';
import { type AutowireProblem, unreadable, unusable } from './problems.js';
import { TargetReader } from './read-targets.js';
import type { Autowiring, Omissions, Reason } from './reason.js';
import { findId, withFullIds } from './references.js';
import {
  type WiredService,
  reportProblems,
  reportTolerated,
  warnOfShadowedFinds,
  warnOfUndeclaredResults,
} from './report-problems.js';
import { Review } from './review.js';
import { TentativeValues } from './withdraw.js';

export interface AutowireSettings {
  source: SourceReader;
  locator: Locator;
  layers: readonly Layer[];
  /** The id that `scan` gave each target that it found. */
  scanned: ReadonlyMap<Tree, string>;
  withheldTags: WithheldTags;
  secondIds?: ReadonlyMap<string, string>;
  /** The ids that the `values` option replaces. They need no arguments. */
  replaced: ReadonlySet<string>;
  targets?: Targets;
  findExternal?: (id: string) => unknown;
}

/** Turns `autowire` and `bind` into ordinary `args`, in the settings of each service. */
export function autowire(config: MergedConfig, settings: AutowireSettings, report: Report): Autowiring {
  return new Autowirer(config, settings, report).run();
}

class Autowirer {
  readonly #reasons = new Map<Tree, Reason>();
  readonly #wired = new Map<string, WiredService>();
  readonly #tentative = new Set<Tree>();
  readonly #omissions: Omissions = { argumentCounts: new Map(), partialObjects: new Map() };
  /** The files and objects of the `overrides` option. */
  readonly #overrides: ReadonlySet<Origin>;
  readonly #targets: TargetReader;
  readonly #offers: Offers;
  readonly #binds: BindRegistry;
  readonly #review: Review;
  readonly #context: ChooserContext;
  #candidates: Candidates | undefined;
  #tagCount = 0;

  constructor(
    private readonly config: MergedConfig,
    private readonly settings: AutowireSettings,
    private readonly report: Report,
  ) {
    const { source, scanned, findExternal } = settings;
    const candidates = (): Candidates => (this.#candidates ??= new Candidates(config, this.#offers, source));
    this.#overrides = new Set(
      settings.layers.flatMap(({ tree, isOverride }) => (isOverride ? tree.at.origin : [])),
    );
    this.#targets = new TargetReader(config, source, settings.targets);
    this.#offers = new Offers(config, this.#targets, source.shapes, scanned);
    this.#binds = new BindRegistry(source);
    this.#review = new Review(config, this.#wired, candidates, this.#targets, source);
    this.#context = {
      config,
      source,
      candidates,
      searchCount: 0,
      isExternal: (id) => findExternal?.(id) !== undefined,
    };
  }

  run(): Autowiring {
    const { config, settings, report } = this;
    restoreTags(config, settings.withheldTags, (keys) => {
      const result = this.#targets.resultOf(keys);
      const target = child(keys, 'target');
      const factory = target && this.#targets.calledBy(keys)?.returnType && textOf(target);
      return [
        result?.kind === 'named' ? result.id : undefined,
        factory && settings.source.identityOf(factory, target.at.origin.dir),
      ];
    });
    for (const [secondId, id] of settings.secondIds ?? []) {
      // The alias must not make a scanned service needed, or outlive one that a layer has removed.
      const alias = config.services.get(secondId);
      if (!config.services.has(id)) config.services.delete(secondId);
      else if (alias) alias.isScanned = true;
    }
    for (const [id, service] of config.services) {
      const target = child(service.settings, 'target');
      if (target && settings.scanned.get(target) === id) service.isScanned = true;
    }
    for (const [id, service] of config.services) this.#wireService(id, service);
    if (config.params) this.#wireParams(config.params);
    this.#withdrawUnusable();
    this.#warn();
    return {
      reasons: this.#reasons,
      defaultBinds: this.#binds.close(report),
      review: this.#review,
      privateMembers: this.#review.privateMembersOf(this.#reasons.values()),
      omissions: this.#omissions,
    };
  }

  #wireService(id: string, service: MergedService): void {
    const isSkipped = service.isBroken || this.settings.replaced.has(service.caseOf?.id ?? id);
    for (const gone of [...(service.replaced ?? []), ...(isSkipped ? [service] : [])])
      this.#binds.markAsReplaced(child(gone.settings, 'bind'));
    if (isSkipped || service.cases) return;
    const owner = this.#begin(id, service, writtenEntry(service));
    service.settings = this.#wire(service.settings, owner, false);
    reportProblems(owner, this.report);
  }

  /** The params may hold inline services. */
  #wireParams(params: Tree): void {
    const service = {
      settings: mapTree(params, []),
      isAlias: false,
      isBroken: false,
      addedByOverride: false,
    };
    const owner = this.#begin('params', service, params);
    this.config.params = this.#wireInline(params, owner);
    reportProblems(owner, this.report);
  }

  #begin(id: string, service: MergedService, written: Tree | undefined): WiredService {
    const owner = { id, service, written, problems: [], tolerated: [] };
    this.#wired.set(id, owner);
    return owner;
  }

  #withdrawUnusable(): void {
    const tentative = new TentativeValues(this.config, this.#tentative);
    for (const value of this.#tentative) {
      const reason = this.#reasons.get(value);
      const why = reason && tentative.whyUnusable(value, reason);
      if (!reason || why === undefined) continue;
      this.#wired.get(reason.service)?.tolerated.push([unusable(reason, why), STAYS_EMPTY]);
      tentative.withdraw(value, reason);
    }
  }

  #warn(): void {
    const { config, report } = this;
    for (const owner of this.#wired.values()) reportTolerated(owner, report);
    if (!this.#candidates) return;
    const reasons = [...this.#reasons.values()];
    warnOfUndeclaredResults(config, reasons, this.#targets, report);
    warnOfShadowedFinds(config, reasons, this.#offers, report);
    // Other near misses are left to `check`, but a package may be missing only where the app is deployed.
    if (this.#candidates.hasMissingTypes) this.#review.warnOfNearMisses(reasons, report, 'missing');
  }

  /** A service looks from the file that declares it. An override of a module's service looks from inside that module. */
  #namespaceOf(settings: Tree, id: string): string {
    const { origin } = settings.at;
    const module = this.#overrides.has(origin) ? this.config.modules.ownerOf(id)?.namespace : undefined;
    return module === undefined || module === '' ? origin.namespace : module;
  }

  #wire(written: Tree, owner: WiredService, isInline: boolean): Tree {
    const settings = this.#wireInline(written, owner, child(written, 'bind'));
    const target = child(settings, 'target');
    if (!target) return settings;
    const mode = this.#modeOf(settings, target);
    const args =
      mode && this.#canLocate(target) ? this.#fill(settings, target, mode, owner, isInline) : undefined;
    if (!mode)
      this.#binds.of(child(settings, 'bind')).settle({ id: owner.id, path: pathOf(owner.id, owner.service) });
    const rest = pickKeys(settings, (key) => key !== 'autowire' && key !== 'bind');
    return args ? mapTree(rest, [...rest.entries, ['args', args]]) : rest;
  }

  /** The same tree, unless an inline service in it changes. */
  #wireInline(tree: Tree, owner: WiredService, skipped?: Tree): Tree {
    return mapInlineServices(
      tree,
      (inline) => this.#wire(inline, owner, true),
      (value) => value === skipped,
    );
  }

  #modeOf(settings: Tree, target: Tree): AutowireMode | undefined {
    const key = child(settings, 'autowire');
    const isOwn = key !== undefined && !isDefault(key);
    const isOn = Boolean(scalarOf(key)) || (!isOwn && this.settings.scanned.has(target));
    if (!isOn || textOf(child(settings, 'kind')) === 'value') return undefined;
    const value = scalarOf(key);
    const mode = value === 'name' || value === 'bind' ? value : 'type';
    if (isOwn) return mode;
    // Where nothing is inferred, a package's class is as safe to fill as the project's own.
    const { isForeign, isDecorated } = this.#targets.read(target);
    return (mode === 'bind' ? isDecorated : isForeign) ? undefined : mode;
  }

  /** A target that cannot be located is reported as such, and that is enough. */
  #canLocate(target: Tree): boolean {
    const text = textOf(target);
    if (text === undefined || /^@[^/]*$/.test(text)) return true;
    return this.settings.locator.locate(text, target.at.origin.dir).kind !== 'problem';
  }

  #fill(
    settings: Tree,
    target: Tree,
    mode: AutowireMode,
    owner: WiredService,
    isInline: boolean,
  ): Tree | undefined {
    const { config } = this;
    const written = child(settings, 'args');
    const { callee, why = '', hint } = this.#targets.read(target);
    const placed = (problem: AutowireProblem): AutowireProblem => {
      const message = `has an inline ${textOf(target) ?? 'service'}, which ${problem.message}`;
      return isInline ? { ...problem, message, fix: undefined, at: keyPlaceOf(settings) } : problem;
    };
    if (!callee) {
      const needsSignature = mode === 'bind' ? this.#binds.of(child(settings, 'bind')).hasOwn : !written;
      if (needsSignature) owner.problems.push(placed(unreadable(why, hint)));
      return undefined;
    }
    const entry = isInline ? settings : (owner.written ?? settings);
    const id = owner.service.caseOf?.id ?? owner.id;
    const decorates = child(owner.service.settings, 'decorates');
    const decorated = decorates && findId(config, textOf(decorates) ?? '', decorates);
    const namespace = this.#namespaceOf(settings, id);
    const chooser = new Chooser({ id, settings, namespace, decorated, isInline }, this.#context);
    const binds = this.#binds.of(child(settings, 'bind'), chooser.declines);
    const filler = new CallFiller(
      {
        config,
        source: this.settings.source,
        omissions: this.#omissions,
        newTag: () => internalTag(++this.#tagCount),
        tolerate: (problem, outcome) => owner.tolerated.push([placed(problem), outcome]),
        markTentative: (value) => this.#tentative.add(value),
        service: owner.id,
        at: withFullIds(entry.keyAt ?? entry.at, namespace),
        mode,
        isPartial: scalarOf(child(settings, 'partial')) === true,
        binds,
        chooser,
        wireInline: (value) => this.#wireInline(value, owner),
      },
      written,
    );
    const { value, problems, reasons } = filler.fill(callee);
    const { names } = filler;
    if (names) binds.settle({ id: owner.id, path: pathOf(owner.id, owner.service), names });
    for (const [tree, reason] of reasons) this.#reasons.set(tree, reason);
    if (filler.argumentCount) this.#omissions.argumentCounts.set(target, filler.argumentCount);
    for (const problem of problems) owner.problems.push(placed(this.#explain(problem)));
    return value;
  }

  /** Adds the near misses of a parameter that no service fits, or else how a config would name its type. */
  #explain(problem: AutowireProblem): AutowireProblem {
    const explained = this.#review.withNearMisses(problem);
    const { search, fix, hasNearMisses } = explained;
    if (!search || !fix || hasNearMisses) return explained;
    const { key, text } = search.type;
    const written = writeType(search.type, search.consumer.settings.at.origin.dir, this.settings.source);
    return { ...explained, fix: { ...fix, lacks: { key, text, written } } };
  }
}
