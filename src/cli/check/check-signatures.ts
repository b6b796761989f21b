import { checkTypes } from '../../emit/types/check-types.js';
import { formatPlace } from '../../errors/diagnostic.js';
import { NodeLoader } from '../../modules/node-loader.js';
import { Registry } from '../../modules/registry.js';
import type { ServiceNode } from '../../plan/wiring.js';
import type { Options } from '../../runtime/options.js';
import { withStdoutAside } from '../terminal.js';
import type { Finding, JointCheck } from './check-environments.js';

/** What `--types` adds. The targets have been imported by then. */
export function checkSignatures(
  { importer, targets, remap }: Options,
  optionsFile: string | undefined,
): JointCheck {
  const wiresItself = async ({ definition: { implementation } }: ServiceNode): Promise<boolean> => {
    if (implementation.kind !== 'target') return false;
    const { readDecorators } = await import('../../runtime/kernel/read-decorators.js');
    const registry = new Registry(new NodeLoader(importer), targets);
    // A failed import has been reported, and leaves no way to tell.
    const found = await withStdoutAside(() => registry.getAsync(implementation.target)).catch(
      () => undefined,
    );
    return !found || (typeof found.value === 'function' && readDecorators(found.value) !== undefined);
  };
  return (configs) => checkTypes(configs, { remap, targets, optionsFile, wiresItself });
}

/** Drops the warning that a method seems to be missing where the types have said that it is. */
export function withoutGuesses(findings: readonly Finding[]): Finding[] {
  const settled = new Set(findings.filter(({ code }) => code === 'type-mismatch').map(formatPlace));
  const isGuess = ({ severity, code }: Finding): boolean =>
    severity === 'warning' && code === 'unknown-target';
  return findings.filter((finding) => !isGuess(finding) || !settled.has(formatPlace(finding)));
}
