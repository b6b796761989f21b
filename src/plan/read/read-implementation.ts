import type { MergedService } from '../../config/merge/merged-service.js';
import { child, placeOf, scalarOf, type Tree } from '../../config/tree.js';
import { IMPLEMENTATION_KEYS } from '../../data/service-keys.js';
import { childPath } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { directTarget } from '../../targets/target.js';
import type { Choice, Implementation, Value } from '../plan.js';
import type { ValueReader } from './read-value.js';

type TargetImplementation = Implementation<Value> & { kind: 'target' };

/** A target that was written as text, and has yet to be located. */
export interface Unlocated {
  implementation: TargetImplementation;
  dir: string;
}

export interface ServiceContext {
  values: ValueReader;
  report: Report;
  /** Those of the declared service that is being read, and of its inline ones. */
  unlocated: Unlocated[];
}

export function readImplementation(
  { settings, isAlias }: Pick<MergedService, 'settings' | 'isAlias'>,
  path: string,
  { values, report, unlocated }: ServiceContext,
): Implementation<Value> {
  const select = child(settings, 'select');
  if (select) return { kind: 'select', ...readChoice(select, childPath(path, 'select'), values) };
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
  unlocated.push({ implementation, dir: tree.at.origin.dir });
  return implementation;
}

export function readChoice(tree: Tree, path: string, values: ValueReader): Choice {
  return { value: values.value(tree, path), text: String(scalarOf(tree)), at: placeOf(tree.at, path) };
}
