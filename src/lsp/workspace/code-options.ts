import { basename } from 'node:path';
import type { Node } from '@babel/types';
import { addToGroup } from '../../data/plain-data.js';
import { calleeNamer, constructedIn, nodesIn, nodesOfText } from '../../source/syntax-nodes.js';
import type { Files } from './files.js';
import { projectSources } from './project-sources.js';

/** The options of `createContainer` that give a config names which it does not declare. */
export interface CodeOptions {
  /** `modules` or `parent`. */
  bindsIds: boolean;
  hasTargets: boolean;
}

/** The keys that an expression writes into an object, and the variables and functions that may add more. */
interface OptionSource {
  keys: string[];
  names: string[];
}

/** What one source file shows of the options. */
interface FileFacts {
  /** The options that it passes to wirefile, or exports for `--options`. */
  passed: OptionSource[];
  /** What each of its variables and functions gives, in case another expression names it. */
  declared: Map<string, OptionSource[]>;
}

const TAKES_OPTIONS = new Set<string | undefined>(['createContainer', 'createContainerSync', 'loadPlan']);
const MAY_MATTER = /createContainer|loadPlan|ContainerModule|\b(modules|parent|targets)\b/;

/** Reads a package's source for those options. What they hold, only running the code would tell. */
export class CodeOptionsFinder {
  readonly #known = new Map<string, { text: string; facts: FileFacts | undefined }>();

  constructor(private readonly files: Files) {}

  find(entry: string): CodeOptions {
    const all = projectSources(entry).flatMap((path) => this.#factsOf(path) ?? []);
    const sources = new Set(all.flatMap(({ passed }) => passed));
    for (const { names } of sources) {
      for (const name of names)
        for (const { declared } of all) for (const source of declared.get(name) ?? []) sources.add(source);
    }
    const keys = new Set([...sources].flatMap((source) => source.keys));
    return { bindsIds: keys.has('modules') || keys.has('parent'), hasTargets: keys.has('targets') };
  }

  /** While a file is half typed, it keeps the facts that it last had. */
  #factsOf(path: string): FileFacts | undefined {
    const { text } = this.files.peek(path);
    const known = this.#known.get(path);
    if (known?.text === text) return known.facts;
    const nodes = MAY_MATTER.test(text) ? nodesOfText(text, path) : [];
    const facts = nodes ? readFacts(nodes, /wirefile|options/i.test(basename(path))) : known?.facts;
    this.#known.set(path, { text, facts });
    return facts;
  }
}

function readFacts(nodes: readonly Node[], isOptionsModule: boolean): FileFacts {
  const facts: FileFacts = { passed: [], declared: new Map() };
  const declare = (name: string, value: Node): void => addToGroup(facts.declared, name, sourceOf(value));
  const nameOf = calleeNamer(nodes);
  if (constructedIn(nodes).has('ContainerModule')) facts.passed.push({ keys: ['modules'], names: [] });
  for (const node of nodes) {
    if (node.type === 'CallExpression' && TAKES_OPTIONS.has(nameOf(node.callee))) {
      // The options come last, also for the createContainer of a compiled module, which takes no config.
      facts.passed.push(...node.arguments.slice(-1).map(sourceOf));
    } else if (node.type === 'VariableDeclarator' && node.id.type === 'Identifier' && node.init) {
      declare(node.id.name, node.init);
    } else if (node.type === 'FunctionDeclaration' && node.id) {
      declare(node.id.name, node);
    } else if (isOptionsModule && node.type === 'ExportDefaultDeclaration') {
      facts.passed.push(sourceOf(node.declaration));
    } else if (isOptionsModule && node.type === 'AssignmentExpression' && nameOf(node.left) === 'exports') {
      facts.passed.push(sourceOf(node.right));
    }
  }
  return facts;
}

function sourceOf(expression: Node): OptionSource {
  const source: OptionSource = { keys: [], names: [] };
  const parts = [expression];
  for (const node of parts) {
    if (node.type === 'Identifier') source.names.push(node.name);
    else if (node.type === 'ObjectProperty') source.keys.push(keyOf(node.key));
    else parts.push(...partsThatGive(node));
  }
  return source;
}

function keyOf(key: Node): string {
  if (key.type === 'Identifier') return key.name;
  return key.type === 'StringLiteral' ? key.value : '';
}

/** The parts of an expression that its value may come from. Those of a function are what it returns. */
function partsThatGive(node: Node): Node[] {
  switch (node.type) {
    case 'ObjectExpression':
      return node.properties;
    case 'SpreadElement':
    case 'AwaitExpression':
      return [node.argument];
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSNonNullExpression':
      return [node.expression];
    case 'ConditionalExpression':
      return [node.consequent, node.alternate];
    case 'LogicalExpression':
      return [node.left, node.right];
    case 'CallExpression':
      return [node.callee, ...node.arguments];
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
    case 'FunctionDeclaration':
      return [node.body];
    case 'BlockStatement':
      return nodesIn(node).flatMap((inner) => (inner.type === 'ReturnStatement' && inner.argument) || []);
    default:
      return [];
  }
}
