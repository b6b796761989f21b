import type { LoadedConfig } from '../../load-config.js';
import type { ServiceNode } from '../../plan/wiring.js';
import { findModules, type ModuleSettings } from './find-modules.js';
import { ImportList } from './import-list.js';
import { docComment, propertyKey, quote } from './syntax.js';
import { operatorsFor } from './type-operators.js';
import { mayBeIgnored, TypeWriter } from './type-writer.js';

const HEADER = '// Written by "wirefile types". Do not edit: change the config and run it again.';

/**
 * The text of a module in `dir` that exports `interface Services`. It names the targets' types and does not copy
 * them, so it changes only with the config. It holds none of the config's values.
 */
export async function writeServices(
  loaded: LoadedConfig,
  dir: string,
  settings: ModuleSettings,
): Promise<string> {
  const { wiring, report } = loaded;
  const modules = await findModules(loaded, dir, settings);
  report.throwIfErrors();

  const imports = new ImportList();
  const referTo = (node: ServiceNode): string =>
    wiring.byId.get(node.id) === node ? `Services[${quote(node.id)}]` : types.service(node);
  const types: TypeWriter = new TypeWriter(modules, imports, { purpose: 'published', referTo });
  const typeOf = (node: ServiceNode, outermost: ServiceNode): string => {
    if (outermost === node) return types.service(node);
    const declared = types.declared(node);
    if (declared === undefined) return referTo(outermost);
    return mayBeIgnored(outermost) ? `${declared} | undefined` : declared;
  };

  const members = wiring.nodes.flatMap((node) => {
    const outermost = wiring.byId.get(node.id);
    if (!outermost || (node.origin !== 'declared' && node.origin !== 'given')) return [];
    const { description } = node.definition;
    const member = `${propertyKey(node.id)}: ${typeOf(node, outermost)};`;
    return description ? [docComment(description), member] : [member];
  });
  const services = ['export interface Services {', ...members.map((line) => `  ${line}`), '}'].join('\n');
  const parts = [
    [HEADER, '/* eslint-disable */', ...imports.lines()].join('\n'),
    services,
    ...operatorsFor(services),
  ];
  // Without this, a declaration file would export its operators too.
  return `${[...parts, 'export {};'].join('\n\n')}\n`;
}
