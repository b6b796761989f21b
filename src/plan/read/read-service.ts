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
import { setOwn } from '../../data/plain-data.js';
import { childPath } from '../../errors/diagnostic.js';
import { isServiceId } from '../../targets/names.js';
import { type Kind } from '../../targets/target.js';
import { checkServiceKeys } from './check-service-keys.js';
import type { Hook, ServiceDefinition, Value } from '../plan.js';
import { readChoice, readImplementation, type ServiceContext } from './read-implementation.js';
import { readPolicy } from './read-policy.js';
import type { ValueReader } from './read-value.js';
import type { Reference } from '../value.js';

/** A select has only these of its keys. The others are its cases'. */
const SELECT_KEYS = new Set(['when', 'tags', 'decorates', 'type', 'description']);

/** Reads one service. Keys that failed the schema are passed over, since they have been reported. */
export function readService(
  id: string,
  path: string,
  service: Omit<MergedService, 'addedByOverride'>,
  context: ServiceContext,
): ServiceDefinition {
  const { settings } = service;
  const { values, report } = context;
  const definition: ServiceDefinition = {
    id,
    at: keyPlaceOf(settings, path),
    implementation: readImplementation(service, path, context),
    scope: service.isAlias ? 'transient' : scopeOf(settings),
  };

  const readReference = (tree: Tree, at: string): Reference[] => {
    const name = textOf(tree) ?? '';
    return isServiceId(name) ? [values.reference(name, tree, at)] : [];
  };
  const readHook = (tree: Tree, at: string): Hook => {
    const methodTree = child(tree, 'method') ?? tree;
    const method = textOf(methodTree);
    const args = child(tree, 'args');
    if (method === undefined && !service.isBroken) {
      report.error('schema', keyPlaceOf(tree, at), `${at} has no "method"`, 'Name the method to call.');
    }
    const hook: Hook = { method: method ?? '', at: placeOf(methodTree.at, at) };
    values.refuseNames(hook.method.split('.'), hook.at);
    if (args) hook.args = values.value(args, childPath(at, 'args'));
    if (child(tree, 'until')) hook.until = textOf(child(tree, 'until'));
    return hook;
  };

  for (const [key, tree] of entriesOf(settings)) {
    if (service.cases && !SELECT_KEYS.has(key)) continue;
    const at = childPath(path, key);
    switch (key) {
      case 'args':
        definition.args = values.value(tree, at);
        definition.argsAt = keyPlaceOf(tree, at);
        break;
      case 'argsSchema':
        if (tree.kind === 'map')
          definition.argsSchema = { schema: toData(tree) as object, at: keyPlaceOf(tree, at) };
        break;
      case 'kind':
        definition.kind = textOf(tree) as Kind;
        break;
      case 'partial':
      case 'cache':
      case 'eager':
        if (scalarOf(tree) === true) definition[key] = true;
        break;
      case 'properties':
        definition.properties = readProperties(tree, at, values);
        break;
      case 'calls':
        definition.calls = itemsOf(tree).map((item, index) => readHook(item, childPath(at, index)));
        break;
      case 'start':
      case 'stop':
      case 'onSuccess':
      case 'onFailure':
        definition[key] = readHook(tree, at);
        break;
      case 'dispose':
        definition.dispose = scalarOf(tree) === false ? false : readHook(tree, at);
        break;
      case 'dependsOn':
        definition.dependsOn = itemsOf(tree).flatMap((item, index) =>
          readReference(item, childPath(at, index)),
        );
        break;
      case 'decorates':
        [definition.decorates] = readReference(tree, at);
        break;
      case 'outsideScope': {
        const name = textOf(tree)?.slice(1) ?? '';
        if (isServiceId(name)) definition.outsideScope = values.reference(name, tree, at);
        break;
      }
      case 'policy':
        definition.policy = readPolicy(tree, at, values, report);
        break;
      case 'tags':
        definition.tags = itemsOf(tree).map(readTag);
        break;
      case 'type':
        definition.type = { text: textOf(tree) ?? '', dir: values.dirOf(tree), at: placeOf(tree.at, at) };
        break;
      case 'when':
        definition.when = readChoice(tree, at, values);
        break;
      case 'description':
        definition.description = textOf(tree);
        break;
    }
  }
  if (service.caseOf) definition.caseOf = service.caseOf;
  if (service.isScanned) definition.isScanned = true;
  if (service.unwired?.length) definition.unwired = service.unwired;
  if (service.isBroken) definition.isBroken = true;
  else checkServiceKeys(definition, service, path, report);
  return definition;
}

function readProperties(tree: Tree, path: string, values: ValueReader): Record<string, Value> {
  const properties = {};
  for (const [name, item] of entriesOf(tree)) {
    values.refuseNames([name], keyPlaceOf(item, childPath(path, name)));
    setOwn(properties, name, values.value(item, childPath(path, name)));
  }
  return properties;
}

function readTag(tree: Tree): { name: string; order?: number } {
  const name = textOf(child(tree, 'name') ?? tree) ?? '';
  const order = scalarOf(child(tree, 'order'));
  return typeof order === 'number' ? { name, order } : { name };
}
