import { type MergedService, scopeOf } from '../../config/merge/merged-service.js';
import {
  child,
  entriesOf,
  itemsOf,
  keyPlaceOf,
  placeOf,
  scalarOf,
  textOf,
  toData,
} from '../../config/tree.js';
import type { Tree } from '../../config/tree.js';
import { parseDuration } from '../../data/duration.js';
import { setOwn } from '../../data/plain-data.js';
import { type KeyForm, SERVICE_KEYS, type ServiceKey } from '../../data/service-keys.js';
import { childPath } from '../../errors/diagnostic.js';
import { isServiceId } from '../../targets/names.js';
import { checkServiceKeys } from './check-service-keys.js';
import type { Hook, ServiceDefinition, Value, Tag } from '../plan.js';
import { readChoice, readImplementation, type ServiceContext } from './read-implementation.js';
import { readPolicy } from './read-policy.js';
import type { ValueReader } from './read-value.js';
import type { Reference } from '../value.js';

/** One key of a service that is being read. */
interface WrittenKey extends ServiceContext {
  tree: Tree;
  path: string;
  /** A mistake in the service has been reported. */
  isBroken: boolean;
}

/** Gives what the plan holds for a key, or `undefined` to leave the key out. */
type KeyReader = (key: WrittenKey) => unknown;

const READERS_BY_FORM: Partial<Record<KeyForm, KeyReader>> = {
  flag: ({ tree }) => scalarOf(tree) === true || undefined,
  text: ({ tree }) => textOf(tree),
  hook: (key) => (scalarOf(key.tree) === false ? false : readHook(key)),
  hooks: (key) => eachItem(key).map(readHook),
  id: (key) => readId(key),
  ids: (key) => eachItem(key).flatMap((item) => readId(item) ?? []),
  reference: (key) => readId(key, textOf(key.tree)?.slice(1)),
  policy: ({ tree, path, values, report }) => readPolicy(tree, path, values, report),
  tags: ({ tree }) => itemsOf(tree).map(readTag),
  type: ({ tree, path, values }) => ({
    text: textOf(tree) ?? '',
    dir: values.dirOf(tree),
    at: placeOf(tree.at, path),
  }),
};

/** The keys that their form does not say how to read. */
const READERS_BY_KEY: Partial<Record<ServiceKey, KeyReader>> = {
  args: ({ tree, path, values }) => values.value(tree, path),
  argsSchema: ({ tree, path }) =>
    tree.kind === 'map' ? { schema: toData(tree), at: keyPlaceOf(tree, path) } : undefined,
  kind: ({ tree }) => textOf(tree),
  properties: ({ tree, path, values }) => readProperties(tree, path, values),
  when: ({ tree, path, values }) => readChoice(tree, path, values),
};

/** Reads one service. Keys that failed the schema are passed over, since they have been reported. */
export function readService(
  id: string,
  path: string,
  service: Omit<MergedService, 'addedByOverride'>,
  context: ServiceContext,
): ServiceDefinition {
  const { settings, isBroken } = service;
  const { values, report, unlocated } = context;
  const definition: ServiceDefinition = {
    id,
    at: keyPlaceOf(service.patch ?? settings, path),
    implementation: readImplementation(service, path, context),
    scope: service.isAlias ? 'transient' : scopeOf(settings),
  };

  for (const [key, tree] of entriesOf(settings)) {
    const rule = SERVICE_KEYS.get(key);
    if (!rule || rule.isAppliedEarly || (service.cases && !rule.besideSelect)) continue;
    const read = READERS_BY_KEY[key as ServiceKey] ?? READERS_BY_FORM[rule.form];
    const field = read?.({ tree, path: childPath(path, key), isBroken, values, report, unlocated });
    if (field !== undefined) (definition as Partial<Record<ServiceKey, unknown>>)[key as ServiceKey] = field;
    if (key === 'args') definition.argsAt = keyPlaceOf(tree, childPath(path, key));
  }
  if (service.caseOf) definition.caseOf = service.caseOf;
  if (service.isScanned) definition.isScanned = true;
  if (service.unwired?.length) definition.unwired = service.unwired;
  if (isBroken) definition.isBroken = true;
  else checkServiceKeys(definition, service, path, report);
  return definition;
}

function eachItem(key: WrittenKey): WrittenKey[] {
  return itemsOf(key.tree).map((tree, index) => ({ ...key, tree, path: childPath(key.path, index) }));
}

function readId({ tree, path, values }: WrittenKey, name = textOf(tree) ?? ''): Reference | undefined {
  return isServiceId(name) ? values.reference(name, tree, path) : undefined;
}

function readHook({ tree, path, isBroken, values, report }: WrittenKey): Hook {
  const methodTree = child(tree, 'method') ?? tree;
  const method = textOf(methodTree);
  const args = child(tree, 'args');
  if (method === undefined && !isBroken) {
    report.error('schema', keyPlaceOf(tree, path), `${path} has no "method"`, 'Name the method to call.');
  }
  const hook: Hook = { method: method ?? '', at: placeOf(methodTree.at, path) };
  values.refuseNames(hook.method.split('.'), hook.at);
  if (args) hook.args = values.value(args, childPath(path, 'args'));
  if (child(tree, 'until')) hook.until = textOf(child(tree, 'until'));
  if (child(tree, 'timeout')) hook.timeout = parseDuration(scalarOf(child(tree, 'timeout')));
  return hook;
}

function readProperties(tree: Tree, path: string, values: ValueReader): Record<string, Value> {
  const properties = {};
  for (const [name, item] of entriesOf(tree)) {
    values.refuseNames([name], keyPlaceOf(item, childPath(path, name)));
    setOwn(properties, name, values.value(item, childPath(path, name)));
  }
  return properties;
}

function readTag(tree: Tree): Tag {
  const tag: Tag = { name: textOf(child(tree, 'name') ?? tree) ?? '' };
  const order = scalarOf(child(tree, 'order'));
  if (typeof order === 'number') tag.order = order;
  const key = textOf(child(tree, 'key'));
  if (key !== undefined) tag.key = key;
  return tag;
}
