import { dirname } from 'node:path';
import { entriesOf, itemsOf, textOf, type Tree } from '../../config/tree.js';
import type { LoadedConfig } from '../../load-config.js';
import type { ServiceNode } from '../../wiring/wiring.js';
import { alternativesOf } from './alternatives.js';
import { findModules, type ModuleSettings } from './find-modules.js';
import { ImportList } from './import-list.js';
import { mayBeIgnored } from './linked-values.js';
import { sampleCall } from './sample-call.js';
import { ShownTargets } from './shown-targets.js';
import { docComment, propertyKey, quote, union } from './syntax.js';
import { operatorsFor } from './type-operators.js';
import { TypeWriter } from './type-writer.js';

/** The first line of every file of types. */
export const TYPES_HEADER =
  '// Written by "wirefile types". Do not edit: change the config and run it again.';
const CALLS_NOTE =
  '// Never run: they pick overloads and type arguments. "wirefile check --types" judges the arguments.';
const DECLARATION_FILE = /\.d\.[cm]?ts$/;

/**
 * The text of the module `file`, which exports `interface Services`. It names the targets' types and does not copy
 * them, so it changes only with the config and with what kind of thing each target is. It holds no secret.
 */
export function writeServices(loaded: LoadedConfig, file: string, settings: ModuleSettings): string {
  const { config, wiring, reasons, report } = loaded;
  const modules = findModules(loaded, dirname(file), settings);
  report.throwIfErrors();

  const imports = new ImportList();
  const shown = new ShownTargets(modules.reader, modules, imports, file);
  const isListed = (node: ServiceNode): boolean => wiring.modules.isPublic(node.id);
  // A private service is written out in place. Lazy references may lead from one back to itself.
  const open = new Set<ServiceNode>();
  const referTo = (node: ServiceNode): string => {
    if (wiring.byId.get(node.id) !== node) return types.service(node);
    if (isListed(node)) return `Services[${quote(node.id)}]`;
    if (open.has(node)) return 'unknown';
    open.add(node);
    const type = typeOf(node, node);
    open.delete(node);
    return type;
  };
  // A param or a `bind` may be a password, whatever the place that uses it is called.
  const binds = [...reasons].flatMap(([tree, { step }]) => (step === 'bind' ? tree : []));
  const withheld = new Set([config.params, ...binds].flatMap(textsIn));
  const calls = new Map<ServiceNode, string>();
  const callLines: string[] = [];
  const returnOf = (node: ServiceNode, target: string): string | undefined => {
    if (DECLARATION_FILE.test(file) || !mayBeFactory(node) || shown.isClass(node)) return undefined;
    if (!calls.has(node)) {
      const name = `call${calls.size + 1}`;
      calls.set(node, name);
      callLines.push('// @ts-ignore', `const ${name} = () => ${sampleCall(types, node, target, withheld)};`);
    }
    return `ReturnType<typeof ${calls.get(node) ?? ''}>`;
  };
  const types: TypeWriter = new TypeWriter(wiring, modules, imports, {
    purpose: 'published',
    referTo,
    resultOf: (node) => shown.typeOf(node),
    returnOf,
  });
  const typeOf = (node: ServiceNode, outermost: ServiceNode): string => {
    const declared = types.declared(node);
    if (declared === undefined) {
      // Under its own id, a decorator is itself or is not there.
      const given = alternativesOf(outermost, wiring).filter(
        (one) => outermost !== node || one !== wiring.inner.get(node),
      );
      return union(given.map((one) => (one === node ? types.service(node) : referTo(one))));
    }
    return mayBeIgnored(outermost) ? `${declared} | undefined` : declared;
  };

  const members = wiring.nodes.flatMap((node) => {
    const outermost = wiring.byId.get(node.id);
    if (
      !outermost ||
      !isListed(node) ||
      node.definition.unwired ||
      (node.origin !== 'declared' && node.origin !== 'given')
    )
      return [];
    const { description } = node.definition;
    const member = `${propertyKey(node.id)}: ${typeOf(node, outermost)};`;
    return description ? [docComment(description), member] : [member];
  });
  const services = ['export interface Services {', ...members.map((line) => `  ${line}`), '}'].join('\n');
  const body = callLines.length === 0 ? [services] : [services, [CALLS_NOTE, ...callLines].join('\n')];
  const header = [TYPES_HEADER, '/* eslint-disable */', ...imports.lines(file)].join('\n');
  const operators = operatorsFor(body.join('\n'));
  // Without this, a declaration file would export its operators too.
  const end = operators.length > 0 ? ['export {};'] : [];
  return `${[header, ...body, ...operators, ...end].join('\n\n')}\n`;
}

function textsIn(tree: Tree | undefined): string[] {
  const text = textOf(tree);
  return text === undefined ? [...itemsOf(tree), ...entriesOf(tree).values()].flatMap(textsIn) : [text];
}

/** A name with a capital is spared its call, to keep the file short. Its kind is still worked out from its type. */
function mayBeFactory({ definition: { implementation, kind } }: ServiceNode): boolean {
  if (kind === 'factory' || implementation.kind !== 'target') return true;
  return !/(^|[#.])\p{Lu}[\p{L}\p{N}_$]*$/u.test(implementation.target.text);
}
