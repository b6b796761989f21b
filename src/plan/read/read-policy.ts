import { child, itemsOf, keyPlaceOf, scalarOf, textOf, type Tree } from '../../config/tree.js';
import { parseDuration } from '../../data/duration.js';
import { childPath } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import type { Policy } from '../plan.js';
import type { ValueReader } from './read-value.js';

const RETRY = { attempts: 3, delay: 100, factor: 2, maxDelay: 30_000 };

export function readPolicy(
  tree: Tree,
  path: string,
  values: ValueReader,
  report: Report,
): Policy | undefined {
  if (tree.kind !== 'map') return textOf(tree) === 'ignore' ? { ignore: true } : undefined;
  const policy: Policy = {};
  const [errors, timeout, retry, fallback] = ['errors', 'timeout', 'retry', 'fallback'].map((key) =>
    child(tree, key),
  );
  if (errors) policy.errors = itemsOf(errors).flatMap((item) => textOf(item) ?? []);
  if (timeout) policy.timeout = parseDuration(scalarOf(timeout));
  if (retry) policy.retry = readRetry(retry);
  if (textOf(child(tree, 'onError')) === 'ignore') policy.ignore = true;
  if (fallback) {
    const at = childPath(path, 'fallback');
    const reference = values.serviceValue(textOf(fallback) ?? '', fallback, at);
    if (reference) policy.fallback = { id: reference.id, at: reference.at };
    if (policy.ignore) {
      const hint = 'Keep one. To ignore a failure of the fallback too, give that service "policy: ignore".';
      report.error('schema', keyPlaceOf(fallback, at), 'A policy cannot both fall back and ignore', hint);
    }
  }
  return policy;
}

function readRetry(tree: Tree): Policy['retry'] {
  const setting = (key: string): unknown => scalarOf(child(tree, key));
  const delay = parseDuration(setting('delay')) ?? RETRY.delay;
  return {
    attempts: Number(setting('attempts') ?? RETRY.attempts),
    delay,
    factor: Number(setting('factor') ?? RETRY.factor),
    maxDelay: parseDuration(setting('maxDelay')) ?? Math.max(delay, RETRY.maxDelay),
  };
}
