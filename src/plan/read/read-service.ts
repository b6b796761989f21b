import type { MergedService } from '../../config/merge/merge-layers.js';
import { IMPLEMENTATION_KEYS } from '../../config/merge/merge-trees.js';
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
import type { Report } from '../../errors/report.js';
import { isServiceId } from '../../modules/names.js';
import { directTarget, type Kind } from '../../modules/target.js';
import { checkServiceKeys } from './check-service-keys.js';
import type { Hook, Implementation, ScopeName, ServiceDefinition, Value } from '../plan.js';
import { readPolicy } from './read-policy.js';
import type { ValueReader } from './read-value.js';
import type { Reference } from '../value.js';

type TargetImplementation = Implementation<Value> & { kind: 'target' };

/** A target that was written as text, and has yet to be located. */
export interface Unlocated {
  implementation: TargetImplementation;
  serviceId: string;
  dir: string;
}

export interface ServiceContext {
  values: ValueReader;
  report: Report;
  unlocated: Unlocated[];
  /** The declared service that is being read, which owns any inline ones. */
  ownerId: string;
}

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
    scope: service.isAlias ? 'transient' : readScope(child(settings, 'scope')),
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
      case 'description':
        definition.description = textOf(tree);
        break;
    }
  }
  if (service.isBroken) definition.isBroken = true;
  else checkServiceKeys(definition, settings, path, report);
  return definition;
}

function readImplementation(
  { settings, isAlias }: Pick<MergedService, 'settings' | 'isAlias'>,
  path: string,
  { values, report, unlocated, ownerId }: ServiceContext,
): Implementation<Value> {
  const key = IMPLEMENTATION_KEYS.find((name) => child(settings, name));
  const tree = key && child(settings, key);
  if (!key || !tree) return { kind: 'value', value: undefined };
  if (key === 'provided') return { kind: 'provided' };
  const treePath = isAlias ? path : childPath(path, key);
  if (key === 'value') return { kind: isAlias ? 'alias' : 'value', value: values.value(tree, treePath) };

  const at = placeOf(tree.at, treePath);
  const written = scalarOf(tree);
  if (typeof written === 'function') {
    return { kind: 'target', target: directTarget(written), at };
  }
  if (typeof written !== 'string' || written.trim() === '') return { kind: 'value', value: undefined };
  if (written === '???') return { kind: 'value', value: values.value(tree, treePath) };
  if (written.includes('${')) {
    const hint = 'Write the target itself, and name another in an environment file.';
    report.error('unknown-target', at, '${…} does not work in a target', hint);
    return { kind: 'value', value: undefined };
  }
  const service = values.serviceValue(written, tree, treePath);
  if (service) {
    const { member = [], ...owner } = service;
    return { kind: 'method', owner, member, text: written, at };
  }
  const implementation: TargetImplementation = {
    kind: 'target',
    target: { kind: 'named', text: written },
    at,
  };
  unlocated.push({ implementation, serviceId: ownerId, dir: tree.at.origin.dir });
  return implementation;
}

function readScope(tree: Tree | undefined): ScopeName {
  const scope = textOf(tree)?.toLowerCase();
  return scope === 'transient' || scope === 'request' ? scope : 'singleton';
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
