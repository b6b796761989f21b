import type { MergedService } from '../../config/merge/merged-service.js';
import { child, keyPlaceOf, scalarOf } from '../../config/tree.js';
import {
  IMPLEMENTATION_KEYS,
  type KeyRule,
  keysWhere,
  MERGING_KEYS,
  SERVICE_KEYS,
  type ServiceKey,
} from '../../data/service-keys.js';
import { childPath } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import type { ServiceDefinition } from '../plan.js';

/** The keys that each sort of service cannot have. */
const REFUSED = {
  alias: keysWhere(
    (rule) => isAboutCall(rule) || rule.topic === 'instance' || rule.notFor?.includes('alias'),
  ),
  provided: keysWhere(
    (rule) => isAboutCall(rule) || rule.topic === 'instance' || rule.notFor?.includes('provided'),
  ),
  value: keysWhere(isAboutCall),
  uncalled: keysWhere(({ notFor }) => notFor?.includes('uncalled')),
  inline: keysWhere(({ notFor }) => notFor?.includes('inline')),
  partial: keysWhere(({ notFor, scope }) => scope !== 'request' && notFor?.includes('partial')),
  requestPartial: keysWhere(({ notFor, scope }) => scope === 'request' && notFor?.includes('partial')),
  notPartial: keysWhere(({ needsPartial }) => needsPartial),
  notSingleton: keysWhere(({ scope }) => scope === 'singleton'),
  notRequest: keysWhere(({ scope }) => scope === 'request'),
};

/** A key that needs `partial` is refused for that reason alone. */
function isAboutCall({ topic, needsPartial }: KeyRule): boolean {
  return topic === 'call' && !needsPartial;
}

/** Reports keys that are each valid, but mean nothing together. They can come from different layers. */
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
  const has = (key: ServiceKey): unknown =>
    SERVICE_KEYS.get(key)?.isAppliedEarly
      ? child(settings, key) && scalarOf(child(settings, key)) !== false
      : definition[key as keyof ServiceDefinition];
  const refuse = (keys: readonly ServiceKey[], reason: string, hint: string): void => {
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
    refuse(REFUSED.alias, 'it is an alias', 'Set it on the service that the alias names.');
    return;
  }
  if (implementation.kind === 'provided') {
    refuse(REFUSED.provided, 'code provides it', 'Remove it, or give the service a "target".');
  } else if (first === 'value') {
    refuse(REFUSED.value, 'it is a value', 'Remove it, or give the service a "target".');
  } else if (definition.kind === 'value') {
    refuse(REFUSED.uncalled, '"kind: value" never calls the target', 'Remove one of the two.');
  }
  if (definition.partial) {
    refuse(REFUSED.partial, 'it is a partial', 'Start and stop what it builds in your own code.');
    refuse(REFUSED.requestPartial, 'it is a partial', 'Finish what it builds in your own code.');
  } else {
    refuse(
      REFUSED.notPartial,
      'it is not a partial',
      'Add "partial: true". A singleton is built once without "cache".',
    );
  }
  if (scope !== 'singleton') {
    refuse(
      REFUSED.notSingleton,
      `its scope is ${scope}`,
      'Make it a singleton, or use "calls" and "dispose".',
    );
  }
  if (scope !== 'request' && !isInline)
    refuse(REFUSED.notRequest, 'it is not a request service', 'Add "scope: request".');
  if (scope === 'request' && definition.outsideScope && (definition.onSuccess ?? definition.onFailure)) {
    const { id: other, at } = definition.outsideScope;
    const message = `${name} has an outcome hook and "outsideScope", so work that outlives a failed request goes to "${other}" and is never undone`;
    const hint = `Remove "outsideScope". If some code should get "${other}" outside a scope, give that code a service of its own: { value: '@${caseOf?.id ?? id}', scope: request, outsideScope: '@${other}' }.`;
    report.warn('bad-value', at, message, hint);
  }
  if (isInline) {
    refuse(REFUSED.inline, 'it is an inline service', 'Declare it under "services" instead.');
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
