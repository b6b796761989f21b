import { childOfTree } from '../../config/merge/merge-params-by-path.js';
import type { Tree } from '../../config/tree.js';
import { isPlainArray, isPlainObject } from '../../data/plain-data.js';
import { Report } from '../../errors/report.js';
import { passOn } from '../../errors/warn.js';
import { ConfigError } from '../../errors/wirefile-error.js';
import type { AllowList } from '../../targets/locate/allow.js';
import type { Literal, Shape } from '../../plan/value.js';
import { isUnknown } from '../../wiring/evaluate/evaluated-text.js';
import { Evaluator } from '../../wiring/evaluate/evaluator.js';
import type { OutsideValues } from '../../wiring/evaluate/outside-values.js';
import { describeAt, InstantiationError } from './instantiation-error.js';
import { KeyNames } from './key-names.js';
import { ConfigMerger } from './merge-configs.js';
import { ConfigValues } from './read-values.js';

/** A config with every `${…}` worked out. A literal is data, and is never read for nodes. */
export type Resolved = Shape<Literal>;

/** A config, and what the options lay over it and around it. */
export interface Layers {
  config: object;
  overrides?: object;
  /** The reserved keys that options stand in for. */
  reserved?: object;
  root?: object;
}

export interface Surroundings {
  base: string;
  allow: AllowList | undefined;
  outside: OutsideValues;
}

/** Merges the layers, and works out `${…}` with the container's evaluator. Of `root`, only what is named is read. */
export function interpolate(layers: Layers, { base, allow, outside }: Surroundings): Resolved {
  try {
    const report = new Report();
    const values = readLayers(layers, base, report);
    const plan = { base, allow, services: [] };
    const resolved = new Evaluator(plan, outside, report, new KeyNames(values)).value(values.config);
    const own = values.malformed.filter(({ isOutside }) => !isOutside);
    const isRootAtFault = own.length + report.errorCount === 0 && isUnknown(resolved);
    for (const { at, error } of isRootAtFault ? values.malformed : own) {
      report.error(error.code, at, error.message, error.hint);
    }
    passOn(report);
    return resolved as Resolved;
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    const mistakes = error.diagnostics.filter(({ severity }) => severity === 'error');
    const lines = mistakes.map(({ path = '', message, hint }) => describeAt(path, message, hint));
    throw new InstantiationError(error.code, mistakes[0]?.path ?? '', lines.join('\n'));
  }
}

function readLayers(
  { config, overrides, reserved, root }: Layers,
  dir: string,
  report: Report,
): ConfigValues {
  const merged = new ConfigMerger(dir, report).add(fieldsOf(config)).override(overrides).add(reserved).tree;
  const around = root && new ConfigMerger(dir, report).add(fieldsOf(root)).tree;
  report.throwIfErrors();
  const keys = root && (root === config ? [] : keysTo(config, fieldsOf(root)));
  const standsFor = keys?.reduce((tree: Tree | undefined, key) => childOfTree(tree, key)?.child, around);
  return new ConfigValues(merged, around, standsFor);
}

/** At the top, an instance of a config class is read by its fields. */
function fieldsOf(config: object): object {
  return Array.isArray(config) ? [...(config as unknown[])] : { ...config };
}

/** Where `part` itself, and not a copy of it, is in `data`. */
function keysTo(part: object, data: unknown): string[] | undefined {
  if (data === part) return [];
  if (!isPlainArray(data) && !isPlainObject(data)) return undefined;
  for (const [key, item] of Object.entries(data)) {
    const keys = keysTo(part, item);
    if (keys) return [key, ...keys];
  }
  return undefined;
}
