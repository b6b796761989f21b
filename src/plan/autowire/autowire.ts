import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { pathOf } from '../../config/merge/merged-service.js';
import type { Layer } from '../../config/read-layers.js';
import {
  child,
  isDefault,
  keyPlaceOf,
  mapTree,
  pickKeys,
  scalarOf,
  textOf,
  type Tree,
} from '../../config/tree.js';
import { mapInlineServices } from '../../config/walk-tree.js';
import type { Report } from '../../errors/report.js';
import type { Locator } from '../../targets/locate/locate.js';
import type { Targets } from '../../targets/registered-targets.js';
import type { SourceReader } from '../../source/source-reader.js';
import { restoreTags, type WithheldTags } from '../scan/written-out.js';
import { BindRegistry } from './binds.js';
import { Candidates } from './candidates.js';
import { Chooser, type ChooserContext } from './choose.js';
import { CallFiller } from './fill-call.js';
import { Offers } from './offers.js';
import { type AutowireProblem, unreadable } from './problems.js';
import { TargetReader } from './read-targets.js';
import type { Autowiring, Reason } from './reason.js';
import { findId, outsideNamespaces } from './references.js';
import {
  type Owner,
  reportProblems,
  warnOfShadowedFinds,
  warnOfUndeclaredResults,
  writtenEntry,
} from './report-problems.js';

export interface AutowireSettings {
  source: SourceReader;
  locator: Locator;
  layers: readonly Layer[];
  /** The id that `scan` gave each target that it found. */
  scanned: ReadonlyMap<Tree, string>;
  withheldTags: WithheldTags;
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
  readonly #targets: TargetReader;
  readonly #offers: Offers;
  readonly #binds: BindRegistry;
  readonly #context: ChooserContext;
  #candidates: Candidates | undefined;
  #tagCount = 0;

  constructor(
    private readonly config: MergedConfig,
    private readonly settings: AutowireSettings,
    private readonly report: Report,
  ) {
    const { source, scanned, findExternal } = settings;
    this.#targets = new TargetReader(config, source, settings.targets);
    this.#offers = new Offers(config, this.#targets, source.shapes, scanned);
    this.#binds = new BindRegistry(source);
    this.#context = {
      config,
      source,
      candidates: () => (this.#candidates ??= new Candidates(config, this.#offers, source.shapes)),
      searchCount: 0,
      isExternal: (id) => findExternal?.(id) !== undefined,
    };
  }

  run(): Autowiring {
    const { config, settings, report } = this;
    restoreTags(config, settings.withheldTags, (keys) => {
      const result = this.#targets.resultOf(keys);
      return result?.kind === 'named' ? result.id : undefined;
    });
    for (const [id, service] of config.services) {
      const target = child(service.settings, 'target');
      if (target && settings.scanned.get(target) === id) service.isScanned = true;
      const isSkipped = service.isBroken || settings.replaced.has(service.caseOf?.id ?? id);
      for (const gone of [...(service.replaced ?? []), ...(isSkipped ? [service] : [])])
        this.#binds.markAsReplaced(child(gone.settings, 'bind'));
      if (isSkipped || service.cases) continue;
      const owner: Owner = { id, service, written: writtenEntry(id, service, settings.layers), problems: [] };
      service.settings = this.#wire(service.settings, owner, false);
      reportProblems(owner, report);
    }
    if (config.params) {
      const service = {
        settings: mapTree(config.params, []),
        isAlias: false,
        isBroken: false,
        addedByOverride: false,
      };
      const owner: Owner = { id: 'params', service, written: config.params, problems: [] };
      config.params = this.#wireInline(config.params, owner);
      reportProblems(owner, report);
    }
    if (this.#candidates) {
      warnOfUndeclaredResults(config, this.#targets, report);
      warnOfShadowedFinds(config, this.#reasons.values(), this.#offers, report);
    }
    return { reasons: this.#reasons, defaultBinds: this.#binds.close(report) };
  }

  #wire(written: Tree, owner: Owner, isInline: boolean): Tree {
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
  #wireInline(tree: Tree, owner: Owner, skipped?: Tree): Tree {
    return mapInlineServices(
      tree,
      (inline) => this.#wire(inline, owner, true),
      (value) => value === skipped,
    );
  }

  #modeOf(settings: Tree, target: Tree): 'type' | 'name' | undefined {
    const key = child(settings, 'autowire');
    const isOwn = key !== undefined && !isDefault(key);
    const isOn = Boolean(scalarOf(key)) || (!isOwn && this.settings.scanned.has(target));
    if (!isOn || textOf(child(settings, 'kind')) === 'value') return undefined;
    if (!isOwn && this.#targets.read(target).isForeign) return undefined;
    return scalarOf(key) === 'name' ? 'name' : 'type';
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
    mode: 'type' | 'name',
    owner: Owner,
    isInline: boolean,
  ): Tree | undefined {
    const { config } = this;
    const written = child(settings, 'args');
    const { callee, why = '', hint } = this.#targets.read(target);
    const note = (problem: AutowireProblem): void => {
      const message = `has an inline ${textOf(target) ?? 'service'}, which ${problem.message}`;
      owner.problems.push(
        isInline ? { ...problem, message, fix: undefined, at: keyPlaceOf(settings) } : problem,
      );
    };
    if (!callee) {
      if (!written) note(unreadable(why, hint));
      return undefined;
    }
    const entry = isInline ? settings : (owner.written ?? settings);
    const id = owner.service.caseOf?.id ?? owner.id;
    const decorates = child(owner.service.settings, 'decorates');
    const decorated = decorates && findId(config, textOf(decorates) ?? '', decorates);
    const chooser = new Chooser({ id, settings, decorated, isInline }, this.#context);
    const binds = this.#binds.of(child(settings, 'bind'), chooser.declines);
    const filler = new CallFiller(
      {
        config,
        source: this.settings.source,
        newTag: () => `autowired-${++this.#tagCount}`,
        service: owner.id,
        at: outsideNamespaces(entry.keyAt ?? entry.at),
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
    problems.forEach(note);
    return value;
  }
}
