import { IMPLEMENTATION_KEYS, MERGING_KEYS } from '../../config/merge/merge-trees.js';
import type { MergedService } from '../../config/merge/merged-service.js';
import { child, keyPlaceOf, scalarOf } from '../../config/tree.js';
import { childPath } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { HOOK_KEYS, type ServiceDefinition } from '../plan.js';

type Key = keyof ServiceDefinition | 'autowire' | 'bind';

const TARGET_KEYS: Key[] = ['args', 'argsSchema', 'kind', 'partial', 'policy', 'autowire', 'bind'];
const INSTANCE_KEYS: Key[] = ['properties', 'calls', ...HOOK_KEYS];
const REQUEST_KEYS: Key[] = ['onSuccess', 'onFailure', 'outsideScope'];
const NAMED_KEYS: Key[] = ['tags', 'decorates', 'eager', 'when', ...REQUEST_KEYS];

/** Keys that are each valid, but mean nothing together. They can come from different layers. */
export function checkServiceKeys(
  definition: ServiceDefinition,
  { settings, cases }: Pick<MergedService, 'settings' | 'cases'>,
  path: string,
  report: Report,
): void {
  const { id, implementation, scope, caseOf } = definition;
  const name = caseOf ? `The case "${caseOf.name}" of "${caseOf.id}"` : `"${id}"`;
  const reportKey = (key: string, message: string, hint: string): void => {
    report.error('schema', keyPlaceOf(child(settings, key) ?? settings, childPath(path, key)), message, hint);
  };
  const has = (key: Key): unknown =>
    key === 'autowire' || key === 'bind'
      ? child(settings, key) && scalarOf(child(settings, key)) !== false
      : definition[key];
  const refuse = (keys: readonly Key[], reason: string, hint: string): void => {
    for (const key of keys) if (has(key)) reportKey(key, `${name} cannot have "${key}": ${reason}`, hint);
  };

  const isInline = path.endsWith('.$inline');
  const merging = isInline ? MERGING_KEYS.find((key) => child(settings, key)) : undefined;
  if (merging !== undefined) {
    reportKey(merging, `An inline service cannot have "${merging}"`, 'Declare it under "services" instead.');
    return;
  }
  if (cases) {
    if (implementation.kind !== 'select') {
      reportKey('cases', `${name} has "cases", and no "select"`, 'Add "select", with what names the case.');
    } else if (cases.size === 0) {
      reportKey(
        'select',
        `${name} has "select", and no cases`,
        'Add "cases", with a service under each name.',
      );
    }
    return;
  }

  const [first, second] = IMPLEMENTATION_KEYS.filter((key) => child(settings, key));
  if (first === undefined) {
    report.error(
      'schema',
      definition.at,
      `${name} has no "target", "value" or "provided"`,
      'Add one of them.',
    );
    return;
  }
  if (second !== undefined)
    reportKey(second, `${name} has both "${first}" and "${second}"`, 'Keep one of them.');

  if (implementation.kind === 'alias') {
    refuse(
      [...TARGET_KEYS, ...INSTANCE_KEYS, 'outsideScope'],
      'it is an alias',
      'Set it on the service that the alias names.',
    );
    return;
  }
  if (implementation.kind === 'provided') {
    refuse(
      [...TARGET_KEYS, ...INSTANCE_KEYS, 'dependsOn'],
      'code provides it',
      'Remove it, or give the service a "target".',
    );
  } else if (first === 'value') {
    refuse(TARGET_KEYS, 'it is a value', 'Remove it, or give the service a "target".');
  } else if (definition.kind === 'value') {
    refuse(['args', 'partial'], '"kind: value" never calls the target', 'Remove one of the two.');
  }
  if (definition.partial) {
    refuse(['start', 'stop'], 'it is a partial', 'Start and stop what it builds in your own code.');
    refuse(['onSuccess', 'onFailure'], 'it is a partial', 'Finish what it builds in your own code.');
  } else {
    refuse(
      ['cache'],
      'it is not a partial',
      'Add "partial: true". A singleton is built once without "cache".',
    );
  }
  if (scope !== 'singleton') {
    refuse(
      ['start', 'stop', 'eager'],
      `its scope is ${scope}`,
      'Make it a singleton, or use "calls" and "dispose".',
    );
  }
  if (scope !== 'request' && !isInline)
    refuse(REQUEST_KEYS, 'it is not a request service', 'Add "scope: request".');
  if (isInline) {
    refuse(NAMED_KEYS, 'it is an inline service', 'Declare it under "services" instead.');
    if (child(settings, 'scope') ?? first === 'provided') {
      const key = first === 'provided' ? first : 'scope';
      reportKey(
        key,
        `An inline service cannot have "${key}": it lives and dies with its owner`,
        'Remove it.',
      );
    }
  }
}
