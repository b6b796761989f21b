// What the checks of autowiring's choices share.
import { child } from '../../config/tree.js';
import type { PatchFix } from '../../errors/advice.js';
import { quoteList } from '../../errors/suggest.js';
import type { LoadedConfig } from '../../load-config.js';
import { describeParameter } from '../../plan/autowire/problems.js';
import { TargetReader } from '../../plan/autowire/read-targets.js';
import type { Reason, Search } from '../../plan/autowire/reason.js';
import { aliasChain } from '../../plan/autowire/references.js';
import { writtenEntry } from '../../plan/autoload/patches.js';
import { placeOfService, withKeys } from '../../plan/autowire/report-problems.js';
import { isSame, type Type } from '../../source/follow/type.js';

/** A parameter that autowiring gave one service, which it found by the parameter's type. */
export interface ChoiceByType {
  reason: Reason;
  search: Search;
  id: string;
}

/** A scanned class that cannot be wired is never built, so it does not matter what it would get. */
export function reasonsOfUsable({ reasons, wiring }: LoadedConfig): Reason[] {
  const usable = new Set(wiring.nodes.flatMap(({ id, definition }) => (definition.unwired ? [] : id)));
  return [...reasons.values()].filter(({ service }) => usable.has(service) || service === 'params');
}

/** It leaves out what the config has settled: by `bind`, or by an id that is the parameter's name. */
export function choicesByType(loaded: LoadedConfig): ChoiceByType[] {
  return reasonsOfUsable(loaded).flatMap((reason) => {
    const {
      step,
      search,
      ids: [id],
    } = reason;
    const isByType = step === 'type' || step === 'class' || step === 'written' || step === 'scanned';
    return isByType && search && id !== undefined ? { reason, search, id } : [];
  });
}

export interface ChoiceWarning {
  /** Follows `"users" takes Db for its parameter "db", and`. */
  problem: string;
  /** The hint, up to the `bind` that ends it. */
  advice: string;
  /** The service that the `bind` names, or the list of them. Without it, the hint leaves the value open. */
  offered?: string | readonly string[];
}

/** Warns at the service that has the parameter, and offers the `bind` that ends the warning. */
export function warnOfChoice(
  loaded: LoadedConfig,
  reason: Reason,
  { problem, advice, offered }: ChoiceWarning,
): void {
  const { service: id, slot, parameter } = reason;
  const service = loaded.config.services.get(id);
  if (!service) return;
  const wired = { id, service, written: writtenEntry(service) };
  const key = slot.name ?? parameter;
  const ids = [offered ?? []].flat();
  const references = ids.map((one) => `'@${one}'`).join(', ');
  const [value, yaml] =
    typeof offered === 'string'
      ? [`@${offered}`, references]
      : [ids.map((one) => `@${one}`), offered ? `[${references}]` : '…'];
  const title = `Bind "${key}" of "${id}" to ${quoteList(ids)}`;
  const fix: PatchFix = { kind: 'patch', title, service: id, keys: ['bind', key], value };
  const text = `${advice}: ${withKeys(wired, `bind: { ${key}: ${yaml} }`)}`;
  const message = `"${id}" takes ${describeParameter(slot)}, and ${problem}`;
  loaded.report.warn(
    'ambiguous',
    placeOfService(wired),
    message,
    offered === undefined ? text : { text, fix },
  );
}

/** What the source shows of the types of a config's services. */
export class ServiceTypes {
  readonly targets: TargetReader;
  #inferred: [id: string, type: Type][] | undefined;

  constructor(private readonly loaded: LoadedConfig) {
    this.targets = new TargetReader(loaded.config, loaded.source(), undefined);
  }

  /** What the service's target builds. For an alias, what the service that it names builds. */
  builtBy(id: string): Type | undefined {
    const { config } = this.loaded;
    return this.targets.resultOf(config.services.get(aliasChain(config, id).at(-1) ?? id)?.settings);
  }

  /** Its `type`, what it is built as, and all that those extend or implement. */
  of(id: string): Type[] {
    const own = [this.targets.typeOf(this.loaded.config.services.get(id)?.settings), this.builtBy(id)];
    const { shapes } = this.loaded.source();
    return own.flatMap((type) => (type ? shapes.ancestorsOf(type).map((ancestor) => ancestor.type) : []));
  }

  /** The services whose library's factory is taken to return exactly that type. */
  inferredAs(wanted: Type): string[] {
    this.#inferred ??= [...this.loaded.config.services].flatMap(([id, { settings }]) =>
      (this.targets.calledBy(settings)?.inferred ?? []).map((type): [string, Type] => [id, type]),
    );
    return this.#inferred.flatMap(([id, type]) => (isSame(wanted, type) === true ? id : []));
  }

  has(id: string, wanted: Type): boolean {
    return this.of(id).some((type) => isSame(wanted, type) === true);
  }

  /** The other services that have the parameter's type, and that it could have been given. */
  rivalsOf(reason: Reason): string[] {
    const { search } = reason;
    const losers = this.loaded.review?.losersOf(reason) ?? [];
    const canBeGiven = (id: string): boolean =>
      !search?.consumer.excluded.includes(id) &&
      !child(this.loaded.config.services.get(id)?.settings, 'decorates');
    return losers.flatMap(({ id }) => (search && canBeGiven(id) && this.has(id, search.type) ? id : []));
  }
}
