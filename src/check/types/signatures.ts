import type { Finding } from '../findings.js';
import { checkTypes } from './check-types.js';
import type { ModuleSettings } from '../../emit/types/find-modules.js';
import { formatPlace } from '../../errors/diagnostic.js';
import type { LoadedConfig } from '../../load-config.js';
import type { ServiceNode } from '../../wiring/wiring.js';

/** What `--types` adds, given the targets that could be imported, and the services that their decorators wire. */
export function checkSignatures(
  configs: readonly LoadedConfig[],
  imported: ReadonlySet<ServiceNode>,
  decorated: ReadonlySet<ServiceNode>,
  settings: ModuleSettings,
): Promise<void> {
  // A failed import has been reported, and leaves no way to tell.
  const mayBeDecorated = ({ definition }: ServiceNode): boolean =>
    definition.implementation.kind === 'target' && definition.args === undefined;
  const wiresItself = (node: ServiceNode): boolean =>
    decorated.has(node) || (!imported.has(node) && mayBeDecorated(node));
  return checkTypes(configs, { ...settings, wiresItself });
}

/** Keeps one finding at each place: another error wins over a mismatch, and a mismatch over a warning that only guesses at it. */
export function withoutRepeats(findings: readonly Finding[]): Finding[] {
  const errors = findings.filter(({ severity }) => severity === 'error');
  const mismatches = new Set(errors.filter(({ code }) => code === 'type-mismatch').map(formatPlace));
  const others = new Set(errors.filter(({ code }) => code !== 'type-mismatch').map(formatPlace));
  return findings.filter((finding) => {
    const { code, severity } = finding;
    if (code === 'type-mismatch') return !others.has(formatPlace(finding));
    const isGuess =
      severity === 'warning' && (code === 'unknown-target' || finding.detail?.kind === 'no-arguments');
    return !isGuess || !mismatches.has(formatPlace(finding));
  });
}
