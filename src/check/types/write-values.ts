import { child, itemsOf, keyPlaceOf, placeOf, type Tree } from '../../config/tree.js';
import { childPath } from '../../errors/diagnostic.js';
import { isScalar } from '../../plan/value.js';
import { classOf } from '../../source/follow/shapes.js';
import type { Linked, LinkedLeaf, ServiceNode } from '../../wiring/wiring.js';
import { type CheckSource, labelWithin, type CheckedValue } from './check-source.js';
import {
  hasOptionalVariable,
  lookupType,
  mayBeIgnored,
  optionalVariable,
  unfold,
} from '../../emit/types/linked-values.js';
import { access, propertyKey } from '../../emit/types/syntax.js';
import type { TypeWriter } from '../../emit/types/type-writer.js';

/** A value, and where the config has it. What came from a param or a tag has no tree of its own. */
export interface Written {
  value: Linked;
  tree: Tree | undefined;
  subject: CheckedValue;
  /** The keys that lead to it from its argument or property. */
  keys?: string;
  /** Write it as it is when no `${env?:…}` in it is set. */
  isUnset?: boolean;
}

/** The value with all its optional variables set, and then with none, if it has any. */
export function statesOf(written: Written): Written[] {
  return hasOptionalVariable(written.value) ? [written, { ...written, isUnset: true }] : [written];
}

/** The subject of `tree`, or that of what holds it. */
export function subjectAt(outer: CheckedValue, tree: Tree | undefined, key: string | number): CheckedValue {
  if (!tree) return outer;
  const path = childPath(outer.at?.path ?? '', key);
  return { ...outer, at: placeOf(tree.at, path), keyAt: keyPlaceOf(tree, path) };
}

/** Autowiring builds an object with only the members that are destructured, or that have a value. These stand for the rest. */
function omittedMembers(tree: Tree | undefined, loaded: CheckedValue['loaded']): string[] {
  const type = tree && loaded.omissions?.partialObjects.get(tree);
  if (!type) return [];
  const { members, isComplete } = loaded.source().shapes.membersOf(type);
  // No object literal has the private members of a class.
  if (!isComplete || (type.kind === 'named' && classOf(type.declared))) return ['...of<any>(),'];
  const omitted = members.filter(({ name, isOptional }) => !isOptional && !child(tree, name));
  return [...new Set(omitted.map(({ name }) => `${propertyKey(name)}: of<any>(),`))];
}

export function withoutLiteral(tree: Tree | undefined): Tree | undefined {
  return child(tree, '$literal') ?? tree;
}

/** Writes values as expressions, with every part on a line of its own so that a line number finds it again. */
export class ExpressionWriter {
  /** The settings of the inline services that have been met. */
  readonly inlineTrees = new Map<ServiceNode, Tree>();

  constructor(
    private readonly source: CheckSource,
    private readonly types: TypeWriter,
    /** The type of what a service's target gives, whatever its `type` says. */
    private readonly ownTypeOf: (node: ServiceNode) => string,
  ) {}

  /** Writes the value, and then `end`. */
  write(written: Written, end: string): void {
    const value = unfold(written.value);
    const tree = withoutLiteral(written.tree);
    const { isUnset } = written;
    const reason = written.tree && written.subject.loaded.reasons.get(written.tree);
    const outer = reason
      ? { ...written.subject, reason, label: `the parameter "${reason.parameter}"` }
      : written.subject;
    const keys = reason ? '' : (written.keys ?? '');
    const subject: CheckedValue = {
      ...outer,
      label: keys === '' ? outer.label : labelWithin(outer.label, keys),
      value,
    };
    const inner = (item: Linked, itemTree: Tree | undefined, key: string | number): Written => ({
      value: item,
      tree: itemTree,
      subject: subjectAt(outer, itemTree, key),
      keys: childPath(keys, key),
      isUnset,
    });

    if (Array.isArray(value)) {
      this.source.add('[', subject);
      for (const [index, item] of value.entries()) this.write(inner(item, itemsOf(tree)[index], index), ',');
      this.source.add(`]${end}`);
    } else if (!isScalar(value) && value.kind === 'map') {
      // A mapping from a param may serve several targets. Spreading it lets it have keys that this one lacks.
      const isShared = tree?.kind !== 'map' || child(tree, '$taggedMap') !== undefined;
      this.source.add(isShared ? '{ ...{' : '{', subject);
      for (const [key, item] of Object.entries(value.entries)) {
        if (!isUnset || !optionalVariable(item)) this.#entry(key, inner(item, child(tree, key), key));
      }
      for (const line of omittedMembers(tree, subject.loaded)) this.source.add(line);
      this.source.add(`${isShared ? '} }' : '}'}${end}`);
    } else if (isUnset && optionalVariable(value)) {
      this.source.add(`undefined${end}`, subject);
    } else {
      this.#noteInline(value, tree, subject.node);
      this.source.add(this.#leaf(value, subject) + end, subject);
    }
  }

  // TypeScript blames the key for a wrong value, so the key shares the value's first line.
  #entry(key: string, written: Written): void {
    const { lines } = this.source;
    const first = lines.length;
    this.write(written, ',');
    lines[first] = `${propertyKey(key)}: ${lines[first] ?? ''}`;
  }

  #leaf(
    value: Exclude<Linked, unknown[]>,
    { node, loaded, repeat, isInjected, reason }: CheckedValue,
  ): string {
    if (repeat === 'keys' || reason?.isLoose) return 'of<any>()';
    // A reference that has been reported as unknown is left `undefined`, as is an unmanaged or absent injection.
    if (value === undefined && (isInjected || loaded.report.errorCount > 0)) return 'of<any>()';
    if (typeof value === 'string') return `fit<${this.types.value(value, node)}>()()`;
    if (isScalar(value)) return String(value);
    const to = value.kind === 'dependency' ? node.injected[value.index]?.to : undefined;
    if (value.kind === 'dependency' && to) {
      // Autowiring injects a service that has a `type` by its class too.
      const isAlsoOwn = reason && reason.step !== 'bind' && to.definition.type && !mayBeIgnored(to);
      const own = isAlsoOwn && !to.cases && !value.member ? ` & ${this.ownTypeOf(to)}` : '';
      if (value.optional) return `of<Known<(${this.types.value(value, node)})${own}>>()`;
      return `of<(${this.types.reference(to, node)})${own}>()${access(value.member ?? [], '?.')}`;
    }
    const variable = value.kind === 'unknown' ? this.types.schemaVariable(value) : undefined;
    if (variable !== undefined) return `fitVariable<${variable}>()()`;
    const type = value.kind === 'unknown' ? lookupType(value) : undefined;
    if (type !== undefined) return type === 'string[]' ? 'fitList()' : `fit<${type}>()()`;
    return `of<${this.types.value(value, node)}>()`;
  }

  #noteInline(value: Linked, tree: Tree | undefined, node: ServiceNode): void {
    const settings = child(tree, '$inline');
    const leaf = value as LinkedLeaf | undefined;
    const inline = settings && leaf?.kind === 'dependency' ? node.injected[leaf.index]?.to : undefined;
    if (settings && inline) this.inlineTrees.set(inline, settings);
  }
}
