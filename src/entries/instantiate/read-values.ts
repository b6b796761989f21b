import { directiveOf } from '../../config/edits.js';
import { child, scalarOf, type ScalarTree, toData, type Tree } from '../../config/tree.js';
import { setOwn } from '../../data/plain-data.js';
import { childPath, type Place } from '../../errors/diagnostic.js';
import type { Value } from '../../plan/plan.js';
import { parseText, TemplateError } from '../../plan/read/parse-template.js';
import { isScalar } from '../../plan/value.js';

/** A `???` in a partial, which its call may fill in. It travels as a literal, so that evaluation passes it by. */
export class Blank {
  constructor(readonly fullKey: string) {}
}

/** The list or mapping that holds a value, and those around it. */
export interface ParentValue {
  value: Value;
  outer: ParentValue | undefined;
}

interface ValuePosition {
  path: string;
  holder?: ParentValue;
  isInPartial?: boolean;
  /** It is in the `root` option, but not in the config. */
  isOutside?: boolean;
}

/** Turns the tree of a config, and that of the root around it, into values for the evaluator. */
export class ConfigValues {
  /** What is built. */
  readonly config: Value;
  /** Where `${a.b}` starts. */
  readonly root: Value;
  /** Where `${.a}` starts, by the place of the text that it is in. */
  readonly holders = new Map<Place | undefined, ParentValue | undefined>();
  /** Each malformed `${…}`. One outside the config matters only if the config reads it. */
  readonly malformed: { at: Place; error: TemplateError; isOutside: boolean }[] = [];
  #config: { value: Value } | undefined;

  /** `standsFor` is the part of `root` that `config` takes the place of, with its overrides. */
  constructor(
    private readonly configTree: Tree,
    root?: Tree,
    private readonly standsFor?: Tree,
  ) {
    const around = root && this.#read(root, { path: 'root', isOutside: true });
    this.config = this.#config ? this.#config.value : this.#read(configTree, { path: '' });
    this.root = root ? around : this.config;
  }

  #read(tree: Tree, position: ValuePosition): Value {
    if (position.isOutside && tree === this.standsFor) {
      this.#config = { value: this.#read(this.configTree, { path: '', holder: position.holder }) };
      return this.#config.value;
    }
    if (tree.kind === 'scalar') return this.#scalar(tree, position);
    const directive = directiveOf(tree);
    if (directive?.name === '$literal' && tree.kind === 'map' && tree.entries.size === 1) {
      return { kind: 'literal', value: toData(directive.operand) };
    }
    const items: Value[] = [];
    const entries: Record<string, Value> = {};
    const value: Value = tree.kind === 'list' ? items : { kind: 'map', entries };
    const inside = {
      ...position,
      holder: { value, outer: position.holder },
      isInPartial: child(tree, '_target_')
        ? Boolean(scalarOf(child(tree, '_partial_')))
        : position.isInPartial,
    };
    for (const [key, item] of tree.kind === 'list' ? tree.items.entries() : tree.entries) {
      const read = this.#read(item, { ...inside, path: childPath(position.path, key) });
      if (typeof key === 'number') items.push(read);
      else setOwn(entries, key, read);
    }
    return value;
  }

  #scalar(
    { value, at: { origin } }: ScalarTree,
    { path, holder, isInPartial, isOutside = false }: ValuePosition,
  ): Value {
    if (typeof value !== 'string') return isScalar(value) ? value : { kind: 'literal', value };
    if (origin.isData) return value;
    if (value === '???' && isInPartial) return { kind: 'literal', value: new Blank(path) };
    const at = { path };
    if (value.includes('${')) this.holders.set(at, holder);
    try {
      return parseText(value, { at, dir: '.' });
    } catch (error) {
      if (!(error instanceof TemplateError)) throw error;
      this.malformed.push({ at, error, isOutside });
      return { kind: 'unknown', of: { kind: 'required', at } };
    }
  }
}
