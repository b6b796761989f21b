import { byDepth, type End, indexedMappingWarning, isPath, keysToSet, splitPath } from '../data/key-path.js';
import { LIMITS } from '../data/limits.js';
import { getOwn, isPlainArray, isPlainObject, mapValues, setOwn } from '../data/plain-data.js';
import { Report } from '../errors/report.js';
import { WirefileError } from '../errors/wirefile-error.js';
import { childOfValue, entriesOf, isLiteral } from './evaluate/follow-value.js';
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
  namespace = '',
): unknown {
  const report = new Report();
  const evaluator = new Evaluator(plan, outside, report);
  const value = evaluator.value({ kind: 'param', path, namespace, at: { path: `params.${path}` } });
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
  const given = Object.entries(params).filter(([, value]) => value !== undefined);
  const plain = Object.fromEntries(given.filter(([key]) => !isPath(key)));
  let merged = given.length === 0 ? plan.params : overlay(plan.params, plain, 'params', report);
  for (const [path, value] of given.filter(([key]) => isPath(key)).sort(([a], [b]) => byDepth(a, b))) {
    const keys = keysToSet(merged, path, childToSet, endOf);
    const at = { path: `params.${path}` };
    if (Array.isArray(keys)) merged = changeAt(merged, keys, (old) => overlay(old, value, at.path, report));
    else report.error('bad-value', at, `"${path}" ${keys.problem}`, keys.hint);
  }
  return { ...plan, params: merged };
}

function overlay(base: Value, given: unknown, path: string, report: Report): Value {
  if (isScalar(given)) return given;
  if (!isPlainObject(given)) return { kind: 'literal', value: given };
  const edit = ['$replace', '$append', '$remove'].find((key) => Object.hasOwn(given, key));
  if (edit !== undefined) {
    const hint = 'Pass the whole value here, or pass the edit to loadPlan().';
    report.error('bad-value', { path }, `With a plan, "params" takes only values, and not "${edit}"`, hint);
  }
  if (splitPath(path).length > LIMITS.nesting) return { kind: 'literal', value: given };
  const warning = endOf(base).kind === 'list' && indexedMappingWarning(Object.keys(given), path);
  if (warning) report.warn('bad-value', { path }, warning.problem, warning.hint);
  const entries = { ...entriesOf(base) };
  for (const [key, item] of Object.entries(given)) {
    if (item !== undefined)
      setOwn(entries, key, overlay(getOwn(entries, key), item, `${path}.${key}`, report));
  }
  return { kind: 'map', entries };
}

/** A plan is shared, so all that leads to the change is copied. */
function changeAt(base: Value, [key, ...rest]: readonly string[], change: (old: Value) => Value): Value {
  if (key === undefined) return change(base);
  const opened = isLiteral(base) ? unfold(base.value, new Set()) : base;
  const changed = changeAt(childOfValue(opened, key)?.child, rest, change);
  if (Array.isArray(opened)) return opened.with(Number(key), changed);
  return { kind: 'map', entries: { ...entriesOf(opened), [key]: changed } };
}

/** Data as lists and mappings that can be merged into. `open` stops it at an object that contains itself. */
function unfold(data: unknown, open: Set<unknown>): Value {
  if (isScalar(data)) return data;
  if (open.has(data) || !(isPlainArray(data) || isPlainObject(data))) return { kind: 'literal', value: data };
  open.add(data);
  const inner = (item: unknown): Value => unfold(item, open);
  const unfolded: Value = isPlainArray(data)
    ? data.map(inner)
    : { kind: 'map', entries: mapValues(data, inner) };
  open.delete(data);
  return unfolded;
}

/** The items of an instance of a subclass of `Array` can be read, but setting one would take a copy. */
function childToSet(value: Value, key: string): { child: Value } | undefined {
  return endOf(value).kind === 'opaque' ? undefined : childOfValue(value, key);
}

function endOf(value: Value): End {
  const data = isLiteral(value) ? value.value : value;
  if (isPlainArray(data)) return { kind: 'list', length: data.length };
  if (isScalar(data)) return { kind: 'other' };
  const isKnown = isLiteral(value)
    ? isPlainObject(data)
    : ['map', 'required'].includes((data as { kind: string }).kind);
  return { kind: isKnown ? 'other' : 'opaque' };
}
