import { child, itemsOf, type Tree } from '../../config/tree.js';
import { components } from '../../data/graph.js';
import type { LoadedConfig } from '../../load-config.js';
import type { Hook } from '../../plan/plan.js';
import { isScalar } from '../../plan/value.js';
import { dependenciesOf, type Linked, type ServiceNode } from '../../plan/wiring.js';
import { type Call, type CheckSource, OPTIONS_LABEL, type Spot } from './check-source.js';
import type { ServiceModules } from './find-modules.js';
import type { ImportList } from './import-list.js';
import { access, quote } from './syntax.js';
import { entriesIn, fallbackOf, mayBeIgnored, TypeWriter, unfold } from './type-writer.js';
import { ExpressionWriter, spotAt, withoutLiteral, type Written } from './write-values.js';

/** Repeats grow with the square of the number of arguments. */
const MOST_REPEATED = 20;

/** Writes one environment's wiring as the code that it amounts to, for TypeScript to judge. */
export class CheckWriter {
  readonly #numbers: Map<ServiceNode, number>;
  readonly #types: TypeWriter;
  readonly #values: ExpressionWriter;

  constructor(
    private readonly loaded: LoadedConfig,
    private readonly modules: ServiceModules,
    private readonly source: CheckSource,
    imports: ImportList,
  ) {
    this.#numbers = new Map(loaded.wiring.nodes.map((node, index) => [node, index]));
    const referTo = (node: ServiceNode): string => `(typeof ${this.#name('service', node)})`;
    this.#types = new TypeWriter(modules, imports, { purpose: 'checked', referTo });
    this.#values = new ExpressionWriter(source, this.#types, (node) => this.#name('service', node));
  }

  write(): void {
    const { wiring, config } = this.loaded;
    this.source.add('{');
    for (const node of components(wiring.nodes, dependenciesOf).flat()) this.#declare(node);
    for (const node of wiring.nodes) {
      const service = node.origin === 'declared' ? config.services.get(node.id) : undefined;
      if (service?.isBroken) continue;
      // One function for each, or TypeScript's flow analysis would walk all that comes before.
      this.source.add('void function () {');
      this.#check(node, service?.settings ?? this.#values.inlineTrees.get(node));
      this.source.add('};');
    }
    this.source.add('}');
  }

  #name(what: 'service' | 'Target' | 'Own' | 'returned', node: ServiceNode): string {
    return `${what}${this.#numbers.get(node) ?? ''}`;
  }

  /** Gives the service its type. A real call picks the overload, and infers the type arguments. */
  #declare(node: ServiceNode): void {
    const { kind, args, partial, implementation } = node.definition;
    const target = this.#types.target(node);
    const [Target, returned] = [this.#name('Target', node), this.#name('returned', node)];
    let own = `Known<${this.#types.implementation(node)}>`;
    if (target !== undefined) this.source.add(`type ${Target} = Known<${target}>;`);
    if (target !== undefined && !partial) {
      const list = argumentsOf(args)?.map((arg) => this.#values.plain(arg, node));
      const declared = this.#types.declared(node);
      const context = declared === undefined ? '' : ` satisfies ${declared} | Promise<${declared}>`;
      const callee = this.#caller(node, `When<${Target}, 'factory' | 'class'>`);
      this.source.add(`const ${returned} = ${callee}(${list?.join(', ') ?? '...of<any>()'})${context};`);
      own = `Result<${Target}, typeof ${returned}${kind ? `, '${kind}'` : ''}>`;
    }
    const isBroken = implementation.kind === 'value' && implementation.value === undefined;
    this.source.add(`type ${this.#name('Own', node)} = ${isBroken ? 'any' : own};`);
    const type = this.#types.service(node, this.#name('Own', node));
    this.source.add(`const ${this.#name('service', node)} = of<${type}>();`);
  }

  /** A member is called with its owner as `this`. */
  #caller(node: ServiceNode, type: string): string {
    return `of<On<${this.#types.target(node, 1) ?? 'unknown'}, ${type}>>().$call`;
  }

  #check(node: ServiceNode, settings: Tree | undefined): void {
    const { implementation, at, properties = {}, calls = [], partial } = node.definition;
    const spot: Spot = { loaded: this.loaded, node, role: 'value', at, label: 'its value' };
    let subject = this.#name('Own', node);
    if (implementation.kind === 'value' || implementation.kind === 'alias') {
      const tree = child(settings, 'value');
      this.source.add('void (');
      this.#values.write({ value: implementation.value, tree, spot: spotAt(spot, tree, 'value') }, ');');
      subject = this.#types.value(implementation.value, node, false);
    } else if (implementation.kind !== 'provided') {
      this.#checkTarget(node, settings, spot);
      if (partial) subject = this.#types.target(node) ? `Built<${this.#name('Target', node)}>` : 'any';
    }

    const instance = `of<NonNullable<${subject}>>()`;
    const section = spotAt(spot, child(settings, 'properties'), 'properties');
    for (const [name, value] of Object.entries(properties)) {
      const tree = child(child(settings, 'properties'), name);
      const valueSpot = { ...spotAt(section, tree, name), label: `the property "${name}"` };
      this.source.add(`${instance}${access([name])} =`, { ...valueSpot, role: 'member', value });
      this.#values.write({ value, tree, spot: valueSpot }, ';');
    }
    const trees = itemsOf(child(settings, 'calls'));
    for (const [index, hook] of calls.entries()) this.#checkHook(instance, hook, trees[index], spot);
    for (const key of ['start', 'stop', 'dispose'] as const) {
      const hook = node.definition[key];
      if (hook) this.#checkHook(instance, hook, child(settings, key), spot);
    }
    this.#checkDeclaredType(node, spot);
  }

  #checkTarget(node: ServiceNode, settings: Tree | undefined, outer: Spot): void {
    const { implementation, args, argsAt, kind, partial } = node.definition;
    if (implementation.kind !== 'target' && implementation.kind !== 'method') return;
    const name = implementation.kind === 'method' ? implementation.text : implementation.target.text;
    const spot = { ...outer, at: implementation.at };
    if (implementation.kind === 'method') {
      const owner = `of<NonNullable<${this.#types.value(implementation.owner, node)}>>()`;
      this.source.add(`void ${owner}${access(implementation.member)};`, { ...spot, role: 'member' });
    }
    const Target = this.#types.target(node) === undefined ? 'any' : this.#name('Target', node);
    let callees: string[];
    if (partial) callees = [`of<Unfinished<${Target}, '${formOf(args)}'>>()`];
    else if (kind === 'value') callees = [];
    else if (kind === 'class') callees = [`new (of<${Target}>())`];
    else if (kind === 'factory') callees = [this.#caller(node, Target)];
    else {
      const called = args === undefined ? "'factory'" : "'factory' | 'value'";
      callees = [`new (of<When<${Target}, 'class'>>())`, this.#caller(node, `When<${Target}, ${called}>`)];
    }
    const tree = child(settings, 'args');
    const written = { value: args, tree, spot: spotAt(outer, tree, 'args') };
    this.#checkCall(callees, { name, isHook: false }, written, { ...spot, keyAt: argsAt });
  }

  #checkHook(instance: string, hook: Hook<Linked>, tree: Tree | undefined, outer: Spot): void {
    const spot = { ...outer, at: hook.at };
    const argsTree = child(tree, 'args');
    const written = { value: hook.args, tree: argsTree, spot: spotAt(spot, argsTree, 'args') };
    const callee =
      instance +
      hook.method
        .split('.')
        .map((name) => `${access([name])}!`)
        .join('');
    this.#checkCall([callee], { name: hook.method, isHook: true }, written, spot);
  }

  #checkCall(callees: readonly string[], named: Omit<Call, 'count'>, args: Written, at: Spot): void {
    const list = argumentsOf(args.value);
    if (!list) return;
    const call = { ...named, count: list.length };
    const isList = Array.isArray(unfold(args.value));
    const items = list.map((value, index): Written => {
      if (!isList) return { ...args, spot: { ...args.spot, call, label: OPTIONS_LABEL } };
      const tree = itemsOf(withoutLiteral(args.tree))[index];
      return {
        value,
        tree,
        spot: { ...spotAt(args.spot, tree, index), call, label: `argument ${index + 1}` },
      };
    });
    for (const callee of callees) {
      this.source.add(`void ${callee}(`, { ...at, role: 'call', call });
      for (const item of items) this.#values.write(item, ',');
      this.source.add(');');
      if (items.length > MOST_REPEATED) continue;
      // TypeScript stops at the first wrong argument, so each later one is tried by itself as well.
      for (const [index, item] of [...items.entries()].slice(1)) {
        this.source.add(`void ${callee}(${'of<any>(), '.repeat(index)}`);
        this.#values.write({ ...item, spot: { ...item.spot, isRepeat: true } }, ',');
        this.source.add(`${'of<any>(), '.repeat(items.length - index - 1)});`);
      }
    }
  }

  /** The implementation must meet `type`, and so must what can take its place: a fallback or a decorator. */
  #checkDeclaredType(node: ServiceNode, outer: Spot): void {
    const { type, implementation, policy, partial, at } = node.definition;
    const declared = this.#types.declared(node);
    if (!type || declared === undefined) return;
    const module = this.modules.types.get(node);
    const imported = module ? `typeof import(${quote(module.specifier)})` : 'never';
    this.source.add(`type Named = [${imported}, ${declared}];`, { ...outer, role: 'type', at: type.at });

    const meets = (given: ServiceNode, expression: string, label: string, place: Spot['at']): void => {
      const expected = mayBeIgnored(given) ? 'Named[1] | undefined' : 'Named[1]';
      this.source.add(`meets<${expected}>(${expression});`, {
        ...outer,
        role: 'implementation',
        label,
        at: place,
      });
    };
    const place = ('at' in implementation ? implementation.at : undefined) ?? at;
    meets(node, `of<${this.#name('Own', node)}>()`, `"${node.id}"`, place);
    const fallback = partial ? undefined : fallbackOf(node);
    if (fallback)
      meets(fallback, this.#name('service', fallback), `The fallback "${fallback.id}"`, policy?.fallback?.at);
    const outermost = node.origin === 'declared' ? this.loaded.wiring.byId.get(node.id) : undefined;
    if (outermost && outermost !== node) {
      const label = `The decorator "${outermost.id}"`;
      meets(outermost, this.#name('service', outermost), label, outermost.definition.decorates?.at);
    }
  }
}

/** The arguments one by one, or `undefined` if only the run can tell how many there are. */
function argumentsOf(args: Linked): Linked[] | undefined {
  const value = unfold(args);
  if (value === undefined) return [];
  if (Array.isArray(value)) return value;
  return !isScalar(value) && value.kind === 'unknown' ? undefined : [value];
}

function formOf(args: Linked): 'list' | 'options' | 'nested' {
  const options = entriesIn(args);
  if (!options) return 'list';
  return Object.values(options).some((option) => entriesIn(option)) ? 'nested' : 'options';
}
