import type { MergedScopes } from '../../config/merge/merge-scopes.js';
import { child, keyPlaceOf, scalarOf, textOf, type Tree } from '../../config/tree.js';
import { parseDuration } from '../../data/duration.js';
import type { Report } from '../../errors/report.js';
import { suggestSpelling } from '../../errors/suggest.js';
import { isServiceId } from '../../targets/names.js';
import type { ScopeDefinition, ServiceDefinition } from '../plan.js';
import type { Reference } from '../value.js';
import type { ValueReader } from './read-value.js';

/** Reads the named scopes, and gives each of their services a reference to its scope's key. */
export function readScopes(
  scopes: MergedScopes,
  services: readonly ServiceDefinition[],
  values: ValueReader,
  report: Report,
): ScopeDefinition[] {
  return [...scopes].map(([name, tree]) => {
    const path = `scopes.${name}`;
    const written = child(tree, 'key');
    const text = textOf(written) ?? '';
    const key = written && isServiceId(text) ? values.reference(text, written, `${path}.key`) : undefined;
    if (key && checkKey(name, key, services, report)) {
      for (const service of services) if (service.scope === name) service.scopeKey = key;
    } else if (written) {
      // Without their key, each use of it would be reported as captive too.
      for (const service of services) if (service.scope === name) service.isBroken = true;
    }

    const scope: ScopeDefinition = { name };
    if (key) scope.key = key.id;
    const max = scalarOf(child(tree, 'max'));
    if (typeof max === 'number') scope.max = max;
    for (const limit of ['idle', 'maxAge'] as const) {
      const ms = parseDuration(scalarOf(child(tree, limit)));
      if (ms !== undefined) scope[limit] = ms;
    }
    checkLimits(name, tree, report);
    return scope;
  });
}

/** Tells whether the key is a request service, and reports it if not. */
function checkKey(
  scope: string,
  { id, at }: Reference,
  services: readonly ServiceDefinition[],
  report: Report,
): boolean {
  // A `select` stands for its cases.
  const candidates = services.filter(
    (service) => (service.caseOf?.id ?? service.id) === id && service.implementation.kind !== 'select',
  );
  if (candidates.length === 0) {
    const otherwise = `Declare it under "services", as in ${id}: { provided: true, scope: request }.`;
    const hint = suggestSpelling(
      id,
      services.map((service) => service.id),
      otherwise,
    );
    report.error(
      'unknown-service',
      at,
      `The key of the scope "${scope}" is "${id}", which is not declared`,
      hint,
    );
    return false;
  }
  // An alias such as '@user#tenantId' has no scope of its own. As a key, it has one value for each request.
  for (const service of candidates) if (service.implementation.kind === 'alias') service.scope = 'request';
  const wrong = candidates.find((service) => service.scope !== 'request' && !service.isBroken);
  if (!wrong) return true;
  const message = `The key of the scope "${scope}" must be a request service, and the scope of "${id}" is ${wrong.scope}`;
  report.error('bad-value', at, message, `Give "${id}" "scope: request".`);
  return false;
}

function checkLimits(name: string, tree: Tree, report: Report): void {
  const [key, max, idle, maxAge] = ['key', 'max', 'idle', 'maxAge'].map((one) => child(tree, one));
  if (key && !max && !idle && !maxAge) {
    const message = `The scope "${name}" keeps a set of services for every key that it ever sees`;
    const hint = 'Add "max", "idle" or "maxAge", as in max: 200, so that old sets are closed.';
    report.warn('bad-value', keyPlaceOf(tree, `scopes.${name}`), message, hint);
  } else if (max && !key) {
    const message = `The scope "${name}" has "max" and no "key", so every request shares one set`;
    const hint = 'Add "key", with the request service that tells the sets apart, or remove "max".';
    report.warn('bad-value', keyPlaceOf(max, `scopes.${name}.max`), message, hint);
  }
}
