import type { MergedService } from '../../config/merge/merged-service.js';
import { child, textOf, toData, type Tree } from '../../config/tree.js';
import { isObjectLike, type PlainObject } from '../../data/plain-data.js';
import { ConfigWriter, type WriterOptions } from '../../emit/config/config-writer.js';
import { findParamTree } from '../../emit/config/find-param-tree.js';
import { printedServices, shortest } from '../../emit/config/printed-services.js';
import { readsOutside, revealLookups } from '../../emit/config/reveal-lookups.js';
import { writeLookup } from '../../emit/config/write-text.js';
import { dependentsOf, type DependencyLink, linksOf } from '../../emit/graph/links.js';
import type { Diagnostic } from '../../errors/diagnostic.js';
import { Report } from '../../errors/report.js';
import type { LoadedConfig } from '../../load-config.js';
import type { Lookup } from '../../plan/value.js';
import { membershipOf, type ServiceNode } from '../../wiring/wiring.js';
import type { ShownConfig } from '../load-with-decorators.js';
import { type AutowiredParameter, describeReason } from './autowired.js';
import { type Injected, injectionsOf } from './injections.js';
import { type KeyTrace, type TracedValue, traceKeys } from './trace-keys.js';

/** A variable, file or resolver. Its `value` is there only on request. */
export interface OutsideUse {
  lookup: string;
  /** For a variable. */
  isSet?: boolean;
  /** The schema that the variable goes through. */
  envSchema?: string;
  value?: unknown;
}

export interface ServiceExplanation {
  id: string;
  /** `alias` and `select` stand for the scope of the service that they give. */
  scope: string;
  module?: string;
  isPrivate?: boolean;
  /** The settings of its named scope. */
  scopeSettings?: KeyTrace[];
  extends?: string;
  /** The decorator that the id gives in its place. */
  decoratedBy?: string;
  /** The `values` option gives it, and its keys are not used. */
  isReplaced?: true;
  /** Why a scanned class that nothing needs cannot be built. */
  unwired?: readonly Diagnostic[];
  keys: KeyTrace[];
  autowired?: AutowiredParameter[];
  /** What the decorators of its class ask for, if they wire it. */
  injections?: Injected[];
  /** The params that the keys use, and those that they use in turn. */
  params: KeyTrace[];
  outside: OutsideUse[];
  needs: DependencyLink[];
  neededBy: DependencyLink[];
}

export async function explainService(
  loaded: ShownConfig,
  node: ServiceNode,
  options: WriterOptions,
): Promise<ServiceExplanation> {
  const { config, reasons, wiring } = loaded;
  const { id, definition } = node;
  const writer = new ConfigWriter({ ...loaded, report: new Report() }, options);
  const written = writer.write();

  const lookups: Lookup[] = [];
  const trace = (value: TracedValue): KeyTrace[] =>
    traceKeys(value, loaded).map(({ tree, ...row }) => {
      lookups.push(...(writer.lookups.get(tree) ?? []));
      return row;
    });
  const service = config.services.get(id) as MergedService;
  const data = service.cases
    ? printedServices(loaded, written.services)[id]
    : shortest(service, written.services[id] ?? {});
  const keys = valuesOfService(id, service, data).flatMap(trace);

  const params = new Map<string, KeyTrace>();
  const followed = new Set<Tree>();
  // Tracing a param adds the lookups in it to this list.
  for (const lookup of lookups) {
    const found = lookup.kind === 'param' ? findParamTree(config, lookup.path) : undefined;
    if (!found || followed.has(found.tree)) continue;
    followed.add(found.tree);
    const label = found.keys.join('.').replace(/^params\./, '');
    for (const row of trace({ ...found, label, data: followData(written, found.keys) }))
      params.set(row.key, row);
  }

  const owners = new Set([node, ...(node.cases?.values() ?? [])].map((owner) => owner.id));
  const autowired = [...reasons.values()]
    .filter((reason) => owners.has(reason.service))
    .map((reason) => describeReason(reason, loaded.review));
  const outermost = wiring.byId.get(id);
  const { kind } = definition.implementation;
  const scope = config.scopes.get(definition.scope);
  return {
    id,
    scope: kind === 'alias' || kind === 'select' ? kind : definition.scope,
    ...membershipOf(wiring, node),
    scopeSettings:
      scope && trace({ tree: scope, data: toData(scope), label: '', keys: ['scopes', definition.scope] }),
    extends: textOf(service.parent),
    decoratedBy: outermost === node ? undefined : outermost?.id,
    isReplaced: node.origin === 'given' || undefined,
    unwired: definition.unwired,
    keys,
    autowired: autowired.length > 0 ? autowired : undefined,
    injections: loaded.decorated.has(node) ? injectionsOf(node, service.settings) : undefined,
    params: [...params.values()],
    outside: await describeOutside(loaded, lookups, options),
    needs: linksOf(node),
    neededBy: dependentsOf(node, wiring),
  };
}

/** The values to trace for a service, or for a `select` and its cases. `data` is what `config` prints for it. */
function valuesOfService(id: string, service: MergedService, data: unknown, label = ''): TracedValue[] {
  const { settings, caseOf, cases = [] } = service;
  const keys = ['services', ...(caseOf ? `${caseOf.id}.cases.${caseOf.name}` : id).split('.')];
  // An alias is written as `id: '@other'`, so its value is traced under the id, with no key below it.
  const alias = typeof data === 'string' ? child(settings, 'value') : undefined;
  if (alias) return [{ tree: alias, data, label: label || 'alias', keys }];
  const ofCases = [...cases].flatMap(([name, one]) =>
    valuesOfService(id, one, (data as { cases: PlainObject }).cases[name], `cases.${name}`),
  );
  return [{ tree: settings, data, label, keys }, ...ofCases];
}

function followData(data: unknown, keys: readonly string[]): unknown {
  if (keys.length === 0) return data;
  if (!isObjectLike(data)) return undefined;
  if (Object.hasOwn(data, '$literal')) return followData(data.$literal, keys);
  for (let count = 1; count <= keys.length; count++) {
    const key = keys.slice(0, count).join('.');
    const found = Object.hasOwn(data, key) ? followData(data[key], keys.slice(count)) : undefined;
    if (found !== undefined) return found;
  }
  return undefined;
}

async function describeOutside(
  loaded: LoadedConfig,
  lookups: readonly Lookup[],
  { reveal }: WriterOptions,
): Promise<OutsideUse[]> {
  const revealed = reveal ? await revealLookups(loaded, lookups) : undefined;
  const uses = lookups
    .filter((one) => readsOutside(one, loaded.outside))
    .map((lookup): OutsideUse => {
      const value = revealed?.get(writeLookup(lookup, 'none'));
      if (lookup.kind !== 'env') return { lookup: writeLookup(lookup, reveal ? 'none' : 'passwords'), value };
      const isSet = loaded.outside.variable(lookup.name) !== undefined;
      const schema = loaded.plan.envSchemas?.[lookup.envSchema ?? -1]?.target?.text;
      // Its default, which may be a secret, is shown with the key that has it.
      return {
        lookup: writeLookup({ ...lookup, fallback: undefined }, 'none'),
        isSet,
        envSchema: schema,
        value: isSet || (schema !== undefined && !lookup.fallback) ? value : undefined,
      };
    });
  return [...new Map(uses.map((use) => [use.lookup, use])).values()];
}
