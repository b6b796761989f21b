import { checkTypes } from '../../emit/types/check-types.js';
import { formatPlace } from '../../errors/diagnostic.js';
import { NodeLoader } from '../../modules/load/node-loader.js';
import { Registry } from '../../modules/load/registry.js';
import type { ServiceNode } from '../../wiring/wiring.js';
import type { Options } from '../../runtime/options.js';
import { readDecorators } from '../../inversify/read-decorators.js';
import { withStdoutAside } from '../terminal.js';
import type { Finding, JointCheck } from './check-environments.js';

/** What `--types` adds. The targets have been imported by then. */
export function checkSignatures(
  { importer, targets, remap }: Options,
  optionsFile: string | undefined,
): JointCheck {
  const wiresItself = async ({ definition: { implementation } }: ServiceNode): Promise<boolean> => {
    if (implementation.kind !== 'target') return false;
    const registry = new Registry(new NodeLoader(importer), targets);
    // A failed import has been reported, and leaves no way to tell.
    const found = await withStdoutAside(() => registry.getAsync(implementation.target)).catch(
      () => undefined,
    );
    return !found || (typeof found.value === 'function' && readDecorators(found.value) !== undefined);
  };
  return (configs) => checkTypes(configs, { remap, targets, optionsFile, wiresItself });
}

/** One finding for one mistake: a mismatch yields to an error at its place, and settles a warning about a hook there. */
export function withoutRepeats(findings: readonly Finding[]): Finding[] {
  const errors = findings.filter(({ severity }) => severity === 'error');
  const mismatches = new Set(errors.filter(({ code }) => code === 'type-mismatch').map(formatPlace));
  const others = new Set(errors.filter(({ code }) => code !== 'type-mismatch').map(formatPlace));
  return findings.filter((finding) => {
    const { code, severity } = finding;
    if (code === 'type-mismatch') return !others.has(formatPlace(finding));
    return severity === 'error' || code !== 'unknown-target' || !mismatches.has(formatPlace(finding));
  });
}
