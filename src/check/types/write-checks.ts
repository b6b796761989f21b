import { child, itemsOf, type Tree } from '../../config/tree.js';
import { components } from '../../data/graph.js';
import { HOOK_KEYS } from '../../data/service-keys.js';
import type { LoadedConfig } from '../../load-config.js';
import {
  dependenciesOf,
  fallbackOf,
  type Linked,
  outsideScopeOf,
  type ServiceNode,
} from '../../wiring/wiring.js';
import { layersOf } from '../../emit/types/alternatives.js';
import type { CheckedValue, CheckSource } from './check-source.js';
import type { ServiceModules } from '../../emit/types/find-modules.js';
import type { ImportList } from '../../emit/types/import-list.js';
import { argumentsOf, entriesIn, mayBeIgnored } from '../../emit/types/linked-values.js';
import { calleeOf, sampleCall } from '../../emit/types/sample-call.js';
import { access, quote } from '../../emit/types/syntax.js';
import { TypeWriter } from '../../emit/types/type-writer.js';
import { findQuestions } from './left-out.js';
import { isUnsound, uncheckedNodes } from './skipped-services.js';
import { CallWriter } from './write-calls.js';
import { writeQuestion } from './write-left-out.js';
import { ExpressionWriter, subjectAt, statesOf } from './write-values.js';

/** Writes one environment's wiring as the code that it amounts to, for TypeScript to judge. */
export class CheckWriter {
  readonly #numbers: Map<ServiceNode, number>;
  readonly #unchecked: ReadonlySet<ServiceNode>;
  readonly #types: TypeWriter;
  readonly #values: ExpressionWriter;
  readonly #calls: CallWriter;

  constructor(
    private readonly loaded: LoadedConfig,
    private readonly modules: ServiceModules,
    private readonly source: CheckSource,
    imports: ImportList,
    private readonly wiresItself: (node: ServiceNode) => boolean,
  ) {
    this.#numbers = new Map(loaded.wiring.nodes.map((node, index) => [node, index]));
    this.#unchecked = uncheckedNodes(loaded);
    const referTo = (node: ServiceNode): string => `(typeof ${this.#name('service', node)})`;
    const returnOf = (node: ServiceNode, target: string): string => this.#declareCall(node, target);
    this.#types = new TypeWriter(loaded.wiring, modules, imports, { purpose: 'checked', referTo, returnOf });
    this.#values = new ExpressionWriter(source, this.#types, (node) => this.#name('Own', node));
    this.#calls = new CallWriter(source, this.#values);
  }

  write(): void {
    const { wiring, config } = this.loaded;
    this.source.add('{');
    for (const node of components(wiring.nodes, dependenciesOf).flat()) this.#declare(node);
    for (const node of wiring.nodes) {
      if (this.#isSkipped(node)) continue;
      const service = node.origin === 'declared' ? config.services.get(node.id) : undefined;
      // One function for each, or TypeScript's flow analysis would walk all that comes before.
      this.source.add('void function () {');
      this.#check(node, service?.settings ?? this.#values.inlineTrees.get(node));
      this.source.add('};');
    }
    this.#askOfLeftOut();
    this.source.add('}');
  }

  #isSkipped(node: ServiceNode): boolean {
    return isUnsound(node) || this.#unchecked.has(node);
  }

  #askOfLeftOut(): void {
    const { loaded } = this;
    const nodes = loaded.wiring.nodes.filter((node) => !this.#isSkipped(node));
    const declared = new Map(nodes.flatMap((node) => (node.origin === 'declared' ? [[node.id, node]] : [])));
    const inline = new Map(
      [...this.#values.inlineTrees].map(([node, settings]) => [child(settings, 'target'), node]),
    );
    for (const question of findQuestions(loaded, nodes)) {
      const consumer =
        inline.get(child(question.search.consumer.settings, 'target')) ??
        declared.get(question.reason.service);
      if (!consumer || this.#isSkipped(consumer) || this.#types.target(consumer) === undefined) continue;
      const typeOf = (node: ServiceNode): string => `typeof ${this.#name('service', node)}`;
      writeQuestion(question, { target: this.#name('Target', consumer), typeOf }, loaded, this.source);
    }
  }

  #name(what: 'service' | 'Target' | 'Own' | 'returned', node: ServiceNode): string {
    return `${what}${this.#numbers.get(node) ?? ''}`;
  }

  #declare(node: ServiceNode): void {
    const target = this.#isSkipped(node) ? undefined : this.#types.target(node);
    if (target !== undefined) this.source.add(`type ${this.#name('Target', node)} = Known<${target}>;`);
    const own = this.#isSkipped(node) ? 'any' : `Known<${this.#types.implementation(node)}>`;
    this.source.add(`type ${this.#name('Own', node)} = ${own};`);
    const type = this.#unchecked.has(node) ? 'any' : this.#types.service(node, this.#name('Own', node));
    this.source.add(`const ${this.#name('service', node)} = of<${type}>();`);
  }

  /** The service's `type` fills in the type arguments that the call leaves open. */
  #declareCall(node: ServiceNode, target: string): string {
    const name = this.#name('returned', node);
    const declared = this.#types.declared(node);
    const context = declared === undefined ? '' : ` satisfies ${declared} | Promise<${declared}>`;
    this.source.add(`const ${name} = ${sampleCall(this.#types, node, target)}${context};`);
    return `typeof ${name}`;
  }

  #check(node: ServiceNode, settings: Tree | undefined): void {
    const { implementation, at, properties = {}, calls = [], partial } = node.definition;
    const subject: CheckedValue = { loaded: this.loaded, node, role: 'value', at, label: 'its value' };
    let ownType = this.#name('Own', node);
    if (implementation.kind === 'value' || implementation.kind === 'alias') {
      const tree = child(settings, 'value');
      this.source.add('void (');
      this.#values.write(
        { value: implementation.value, tree, subject: subjectAt(subject, tree, 'value') },
        ');',
      );
      ownType = this.#types.value(implementation.value, node, false);
    } else if (implementation.kind !== 'provided') {
      this.#checkTarget(node, settings, subject);
      if (partial) ownType = this.#types.target(node) ? `Built<${this.#name('Target', node)}>` : 'any';
    }

    const instance = `of<NonNullable<${ownType}>>()`;
    const section = subjectAt(subject, child(settings, 'properties'), 'properties');
    for (const [name, value] of Object.entries(properties)) {
      const tree = child(child(settings, 'properties'), name);
      const valueSubject = { ...subjectAt(section, tree, name), label: `the property "${name}"` };
      if (tree || !this.wiresItself(node)) {
        this.source.add(`${instance}${access([name])} =`, { ...valueSubject, role: 'member', value });
        this.#values.write({ value, tree, subject: valueSubject }, ';');
      } else {
        // A decorator sets a property though it is private or read-only.
        this.source.add(`meets<${ownType}[${quote(name)}]>(`);
        this.#values.write({ value, tree, subject: { ...valueSubject, isInjected: true } }, ');');
      }
    }
    const trees = itemsOf(child(settings, 'calls'));
    for (const [index, hook] of calls.entries()) this.#calls.writeHook(instance, hook, trees[index], subject);
    for (const key of HOOK_KEYS) {
      const hook = node.definition[key];
      if (hook) this.#calls.writeHook(instance, hook, child(settings, key), subject);
    }
    this.#checkDeclaredType(node, settings, subject);
  }

  #checkTarget(node: ServiceNode, settings: Tree | undefined, outer: CheckedValue): void {
    const { implementation, args, argsAt, kind, partial } = node.definition;
    if (implementation.kind !== 'target' && implementation.kind !== 'method') return;
    const name = implementation.kind === 'method' ? implementation.text : implementation.target.text;
    const subject = { ...outer, at: implementation.at };
    if (implementation.kind === 'method') {
      const owner = `of<NonNullable<${this.#types.value(implementation.owner, node)}>>()`;
      this.source.add(`void ${owner}${access(implementation.member)};`, { ...subject, role: 'member' });
    }
    const Target = this.#types.target(node) === undefined ? 'any' : this.#name('Target', node);
    let callees: string[];
    if (partial) callees = [`of<Unfinished<${Target}, '${formOf(args)}'>>()`];
    else if (kind === 'value') callees = [];
    else if (kind === 'class') callees = [`new (of<${Target}>())`];
    else if (kind === 'factory') callees = [calleeOf(this.#types, node, Target)];
    else {
      // The kind is not known here, so the target is both constructed and called, and `When` idles one of the two.
      const called = args === undefined ? "'factory'" : "'factory' | 'value'";
      callees = [
        `new (of<When<${Target}, 'class'>>())`,
        calleeOf(this.#types, node, `When<${Target}, ${called}>`),
      ];
    }
    const tree = child(settings, 'args');
    const isInjected = this.wiresItself(node);
    const target = child(settings, 'target');
    const count = (target && !partial && this.loaded.omissions?.argumentCounts.get(target)) || 0;
    const written = {
      value: paddedTo(count, args),
      tree,
      subject: { ...subjectAt(outer, tree, 'args'), isInjected },
    };
    for (const state of statesOf(written))
      this.#calls.write(callees, { name, isHook: false }, state, { ...subject, keyAt: argsAt });
  }

  /** The implementation must meet `type`, and so must what can take its place: a fallback, a stand-in or a decorator. */
  #checkDeclaredType(node: ServiceNode, settings: Tree | undefined, outer: CheckedValue): void {
    const { type, implementation, policy, partial, outsideScope, caseOf, at } = node.definition;
    const declared = this.#types.declared(node);
    if (!type || declared === undefined) return;
    const module = this.modules.types.get(node);
    const imported = module ? `typeof import(${quote(module.specifier)})` : 'never';
    // A `type` beside `select` is that of each case too, and is blamed once.
    const select = caseOf && this.loaded.config.services.get(caseOf.id)?.settings;
    const isShared = select !== undefined && child(select, 'type')?.at === child(settings, 'type')?.at;
    const named: CheckedValue = { ...outer, role: 'type', at: type.at };
    this.source.add(`type Named = [${imported}, ${declared}];`, isShared ? undefined : named);

    const meets = (
      given: ServiceNode,
      expression: string,
      label: string,
      place: CheckedValue['at'],
    ): void => {
      const expected = mayBeIgnored(given) ? 'Named[1] | undefined' : 'Named[1]';
      this.source.add(`meets<${expected}>(${expression});`, {
        ...outer,
        role: 'implementation',
        label,
        at: place,
      });
    };
    const place = ('at' in implementation ? implementation.at : undefined) ?? at;
    if (implementation.kind === 'value') {
      const subject = subjectAt(outer, child(settings, 'value'), 'value');
      // With no tree, it may have more keys than the type asks for.
      for (const state of statesOf({ value: implementation.value, tree: undefined, subject })) {
        this.source.add('meets<Named[1]>(');
        this.#values.write(state, ');');
      }
    } else if (!node.cases) {
      meets(node, `of<${this.#name('Own', node)}>()`, `"${node.id}"`, place);
    }
    const fallback = partial ? undefined : fallbackOf(node);
    if (fallback)
      meets(fallback, this.#name('service', fallback), `The fallback "${fallback.id}"`, policy?.fallback?.at);
    const standIn = outsideScopeOf(node);
    if (standIn)
      meets(standIn, this.#name('service', standIn), `Outside a scope, "${standIn.id}"`, outsideScope?.at);
    const { wiring } = this.loaded;
    const outermost = node.origin === 'declared' ? wiring.byId.get(node.id) : undefined;
    for (const layer of outermost ? layersOf(outermost, wiring) : []) {
      const label = `The decorator "${layer.id}"`;
      if (layer !== node) meets(layer, this.#name('service', layer), label, layer.definition.decorates?.at);
    }
  }
}

/** Autowiring passes nothing for a last parameter that is `T | undefined`, where TypeScript wants an `undefined`. */
function paddedTo(count: number, args: Linked): Linked {
  const list = argumentsOf(args);
  return list && list.length < count ? Array.from({ length: count }, (_, index) => list[index]) : args;
}

function formOf(args: Linked): 'list' | 'options' | 'nested' {
  const options = entriesIn(args);
  if (!options) return 'list';
  return Object.values(options).some((option) => entriesIn(option)) ? 'nested' : 'options';
}
