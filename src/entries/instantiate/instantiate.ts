import { isObjectLike, isPlainObject } from '../../data/plain-data.js';
import { isPromise } from '../../data/promises.js';
import { runAsync } from '../../data/waiting.js';
import { Report } from '../../errors/report.js';
import { quoteList } from '../../errors/suggest.js';
import { describeThrown } from '../../errors/wirefile-error.js';
import { callTarget, inferKind } from '../../targets/call-target.js';
import type { OwnedValue } from '../../targets/names.js';
import type { Target } from '../../targets/target.js';
import { ModuleError } from '../../targets/module-error.js';
import { BOOLEAN } from '../../targets/option-rules.js';
import { readEnvVars } from '../../wiring/evaluate/env-vars.js';
import { OutsideValues } from '../../wiring/evaluate/outside-values.js';
import { type Literal, shapeToData } from '../../plan/value.js';
import { checkOptions, type OptionRule } from '../../errors/check-options.js';
import { describeAt, InstantiationError, mistakeAt } from './instantiation-error.js';
import { interpolate, type Layers } from './interpolate.js';
import { joinCall } from './join-call.js';
import { LOCATE_RULES, type LocateOptions, type Locating, locatingFor } from './locate-options.js';
import { CONVERT_MODES, type ConvertMode, NodeReader, type NodeData, type TargetNode } from './read-nodes.js';

export interface InstantiateOptions extends LocateOptions {
  /** Replace the root's `_args_`. They are passed as they are. */
  args?: readonly unknown[];
  /** Merged into the config before anything else happens. A key may be a path, such as `layers[0].units`. */
  overrides?: Readonly<Record<string, unknown>>;
  /** The larger config that this one is part of, where `${…}` starts. Only what is named there is read. */
  root?: object;
  /** Stands in for the root's `_partial_`. */
  partial?: boolean;
  /** Stands in for the root's `_recursive_`. */
  recursive?: boolean;
  /** Stands in for the root's `_convert_`. */
  convert?: ConvertMode;
}

const RULES: Record<keyof InstantiateOptions, OptionRule> = {
  args: ['a list', Array.isArray],
  overrides: ['a plain object', isPlainObject],
  root: ['a mapping or a list', (value) => typeof value === 'object' && value !== null],
  partial: BOOLEAN,
  recursive: BOOLEAN,
  convert: [`one of ${quoteList(CONVERT_MODES)}`, (value) => CONVERT_MODES.includes(value as ConvertMode)],
  ...LOCATE_RULES,
};

/**
 * Builds the nodes of a config, inside out and one at a time, and gives what the root becomes. The config is not
 * changed. Nothing is built until every `${…}` has been worked out and every target imported.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- only the caller knows what a config builds
export async function instantiate<Result = any>(
  config: unknown,
  options: InstantiateOptions = {},
): Promise<Result> {
  checkOptions(options, RULES);
  if (config === null || config === undefined) return config as Result;
  const locating = locatingFor(options);
  const outside = new OutsideValues(readEnvVars({}, new Report()));
  const resolved = interpolate(layersOf(config, options), { ...locating, outside });
  const reader = new NodeReader(options.overrides);
  const root = reader.read(resolved, '', {
    isRecursive: options.recursive ?? true,
    convert: options.convert ?? 'none',
  });

  const builder = new NodeBuilder((text) => outside.secrets.redact(text));
  await builder.importTargets(reader.nodes, locating);
  for (const node of reader.nodes) {
    if (node === root && options.args) node.args = options.args.map((value) => ({ kind: 'literal', value }));
    await builder.build(node);
  }
  return builder.dataOf(root) as Result;
}

/** The config, and what the options lay over it. */
function layersOf(
  config: unknown,
  { args, overrides, partial, recursive, convert, root }: InstantiateOptions,
): Layers {
  if (typeof config !== 'object' || config === null) {
    throw mistakeAt('', 'The config must be a mapping, a list or null', 'Write a node: { _target_: … }.');
  }
  const isList = Array.isArray(config);
  if (isList && overrides)
    throw mistakeAt('', '"overrides" cannot merge into a list', 'Put the list under a key.');
  const isNode = [config, overrides].some((layer) => isObjectLike(layer) && layer._target_ !== undefined);
  if (!isNode && (args || partial)) {
    const problem = `The option "${args ? 'args' : 'partial'}" needs a "_target_" at the root`;
    throw mistakeAt('', problem, 'Add one, or leave the option out.');
  }
  if (isList) return { config, root };
  const reserved = {
    _args_: args && [],
    _partial_: isNode ? partial : undefined,
    _recursive_: recursive,
    _convert_: convert,
  };
  return { config, overrides, reserved, root };
}

class NodeBuilder {
  readonly #targets = new Map<TargetNode, OwnedValue & { text: string }>();
  readonly #built = new Map<TargetNode, unknown>();

  constructor(private readonly redact: (text: string) => string) {}

  /** Locates every target before it imports any, so that `allow` has judged them all. */
  async importTargets(nodes: readonly TargetNode[], { base, finder }: Locating): Promise<void> {
    const located = new Map<TargetNode, Target>();
    for (const node of nodes)
      located.set(node, await this.#orFail(node, () => finder.locate(node.target, base)));
    for (const [node, target] of located) {
      const found = await this.#orFail(node, () => runAsync(finder.load(target)));
      if (typeof found.value !== 'function') {
        const problem = this.redact(`"${target.text}" is not a class or a function`);
        throw mistakeAt(node.fullKey, problem, 'Name one, or use getObject() for a value.');
      }
      this.#targets.set(node, { ...found, text: target.text });
    }
  }

  /** The nodes inside `node` must have been built. Only a native promise is awaited. */
  async build(node: TargetNode): Promise<void> {
    const call = (...given: unknown[]): unknown => this.#call(node, given);
    const result = node.isPartial ? call : call();
    this.#built.set(node, isPromise(result) ? await result : result);
  }

  /** Fresh lists and mappings, with what was built in place of each node. */
  dataOf(step: NodeData): unknown {
    return shapeToData<Literal | TargetNode>(step, (leaf) =>
      leaf.kind === 'node' ? this.#built.get(leaf) : leaf.value,
    );
  }

  #call(node: TargetNode, given: readonly unknown[]): unknown {
    const { text = '', value, owner } = this.#targets.get(node) ?? {};
    const found = { value, owner };
    const fail = (cause: unknown): never => {
      const message = describeAt(node.fullKey, this.redact(`"${text}" failed: ${describeThrown(cause)}`));
      throw new InstantiationError('build-failed', node.fullKey, message, { cause });
    };
    const args = joinCall(node, this.dataOf(node.args) as unknown[], this.dataOf(node.options), given);
    try {
      const result = callTarget(found, inferKind(found), args);
      return isPromise(result) ? result.catch(fail) : result;
    } catch (error) {
      return fail(error);
    }
  }

  async #orFail<Result>({ fullKey }: TargetNode, find: () => Result | Promise<Result>): Promise<Result> {
    try {
      return await find();
    } catch (error) {
      if (!(error instanceof ModuleError)) throw error;
      const message = describeAt(fullKey, this.redact(error.message));
      throw new InstantiationError(error.code, fullKey, message, {
        cause: 'cause' in error ? error.cause : error,
      });
    }
  }
}
