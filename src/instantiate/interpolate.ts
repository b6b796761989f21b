import { directiveOf } from '../config/edits.js';
import { toData, type Tree } from '../config/tree.js';
import { setOwn } from '../data/plain-data.js';
import { childPath, type Diagnostic } from '../errors/diagnostic.js';
import { Report } from '../errors/report.js';
import { ConfigError } from '../errors/wirefile-error.js';
import type { AllowList } from '../modules/locate/allow.js';
import type { Value } from '../plan/plan.js';
import { Evaluator } from '../wiring/evaluate/evaluator.js';
import type { OutsideValues } from '../wiring/evaluate/outside-values.js';
import { parseText, TemplateError } from '../plan/read/parse-template.js';
import { isScalar, type Literal, type Shape } from '../plan/value.js';
import { describeAt, InstantiationError } from './instantiation-error.js';
import { mergeToTree } from './merge-configs.js';

/** A config with every `${…}` worked out. A literal is data, and is never read for nodes. */
export type Resolved = Shape<Literal>;

export interface Surroundings {
  base: string;
  allow: AllowList | undefined;
  outside: OutsideValues;
}

/** Merges `configs`, and works out `${…}` with the container's evaluator. The root stands in for its params. */
export function interpolate(configs: readonly unknown[], { base, allow, outside }: Surroundings): Resolved {
  try {
    const report = new Report();
    const tree = mergeToTree(configs, base);
    const root = tree && readValue(tree, '', report);
    const resolved = new Evaluator({ base, allow, params: root, services: [] }, outside, report).value(root);
    report.throwIfErrors();
    return resolved as Resolved;
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    const { code, diagnostics } = error;
    const lines = diagnostics.map((item) => describeAt(item.path ?? '', ...reworded(item)));
    throw new InstantiationError(code, diagnostics[0]?.path ?? '', lines.join('\n'));
  }
}

function readValue(tree: Tree, path: string, report: Report): Value {
  if (tree.kind === 'list')
    return tree.items.map((item, index) => readValue(item, childPath(path, index), report));
  if (tree.kind === 'map') {
    const directive = directiveOf(tree);
    if (directive?.name === '$literal' && tree.entries.size === 1) {
      return { kind: 'literal', value: toData(directive.operand) };
    }
    const entries = {};
    for (const [key, item] of tree.entries)
      setOwn(entries, key, readValue(item, childPath(path, key), report));
    return { kind: 'map', entries };
  }
  const { value } = tree;
  if (typeof value !== 'string') return isScalar(value) ? value : { kind: 'literal', value };
  try {
    return parseText(value, { at: { path }, dir: '.' });
  } catch (error) {
    if (!(error instanceof TemplateError)) throw error;
    report.error(error.code, { path }, error.message, error.hint);
    return undefined;
  }
}

/** The evaluator speaks of params, layers and options that only a container has. */
function reworded({ code, message, hint }: Diagnostic): [problem: string, hint: string] {
  if (code === 'missing-value')
    return ['A value is required here', 'Set it in the config, or in "overrides".'];
  if (hint.includes('"resolvers"')) return [message, 'The ones here are env, file and path.'];
  if (code !== 'unknown-param') return [message.replace('The params', 'The keys'), hint];
  return [
    message.replace('no param', 'no key'),
    hint.replace('Declare it under "params".', "A path starts at the config's root."),
  ];
}
