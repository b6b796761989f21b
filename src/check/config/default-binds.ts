import { formatPlace } from '../../errors/diagnostic.js';
import type { LoadedConfig } from '../../load-config.js';

/** Warns of each `bind` in `defaults` that none of these configs uses. They must be all the environments. */
export function warnOfUnusedBinds(configs: readonly LoadedConfig[]): void {
  // A service with a mistake may be the one that would have used it.
  if (configs.some(({ report }) => report.errorCount > 0)) return;
  const all = configs.flatMap(({ defaultBinds }) => defaultBinds);
  const used = new Set(all.filter(({ isUsed }) => isUsed).map(({ at }) => formatPlace(at)));
  for (const { defaultBinds, report } of configs) {
    for (const { key, at } of defaultBinds.filter((bind) => !used.has(formatPlace(bind.at)))) {
      const hint = 'Remove it, or correct it to the name or type of an autowired parameter in this file.';
      report.warn('bad-value', at, `No environment uses the default "bind" of "${key}"`, hint);
    }
  }
}
