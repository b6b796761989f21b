import { LIMITS } from '../data/limits.js';
import { getOwn, isPlainObject, setOwn } from '../data/plain-data.js';
import { Report } from '../errors/report.js';
import { WirefileError } from '../errors/wirefile-error.js';
import { checkParamsSchemas, type FindValidator } from './schemas/user-schemas.js';
import { dataOf } from './evaluate/evaluated-text.js';
import { Evaluator } from './evaluate/evaluator.js';
import type { OutsideValues } from './evaluate/outside-values.js';
import type { Plan, Value } from '../plan/plan.js';
import { isScalar } from '../plan/value.js';

/** `container.param(path)`. Variables, files and resolvers are each read once, so the answer stays the same. */
export function readParam(
  plan: Plan,
  path: string,
  outside: OutsideValues,
  findValidator: FindValidator,
): unknown {
  const report = new Report();
  const evaluator = new Evaluator(plan, outside, report);
  const value = evaluator.value({ kind: 'param', path, at: { path: `params.${path}` } });
  if (evaluator.isWaiting) {
    const message = `The param "${path}" needs an async resolver, and no service uses it. Use it in a service.`;
    throw new WirefileError('async-service', message);
  }
  if (report.errorCount === 0) checkParamsSchemas(plan, evaluator, findValidator, report);
  report.throwIfErrors();
  const result = dataOf(value);
  if (result) return result.data;
  throw new WirefileError(
    'bad-value',
    `The param "${path}" refers to a service. Put it in a service's "value".`,
  );
}

/** The `params` option of a container that is made from a plan: values only, merged over the plan's. */
export function overlayParams(plan: Plan, params: Readonly<Record<string, unknown>>, report: Report): Plan {
  const overlay = (base: Value, given: unknown, path: string): Value => {
    if (isScalar(given)) return given;
    const isMapping = !isScalar(base) && !Array.isArray(base) && base.kind === 'map';
    if (!isPlainObject(given)) return { kind: 'literal', value: given };
    const edit = ['$replace', '$append', '$remove'].find((key) => Object.hasOwn(given, key));
    if (edit !== undefined) {
      const hint = 'Pass the whole value here, or pass the edit to loadPlan().';
      report.error('bad-value', { path }, `With a plan, "params" takes only values, and not "${edit}"`, hint);
    }
    if (path.split('.').length > LIMITS.nesting) return { kind: 'literal', value: given };
    const entries = isMapping ? { ...base.entries } : {};
    for (const [key, item] of Object.entries(given)) {
      if (item !== undefined) setOwn(entries, key, overlay(getOwn(entries, key), item, `${path}.${key}`));
    }
    return { kind: 'map', entries };
  };
  // A top-level `db.url` is the same param as `url` inside `db`.
  const nested = Object.entries(params).map(([path, value]) =>
    path.split('.').reduceRight((inner: unknown, key) => ({ [key]: inner }), value),
  );
  return {
    ...plan,
    params: nested.reduce((base: Value, given) => overlay(base, given, 'params'), plan.params),
  };
}
