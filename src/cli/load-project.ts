import { hasMistakes } from '../check/findings.js';
import { runAsync } from '../data/waiting.js';
import { externalFinder } from '../inversify/bridge.js';
import { loadAndCheck, type LoadedConfig, type LoadOptions } from '../load-config.js';
import type { Options } from '../container/options.js';
import { printWarnings } from './print-problems.js';
import { warnOfMisspeltParams } from './misspelt-params.js';
import { withStdoutAside } from './terminal.js';
import { importModule } from './typescript-loader.js';

/** The config as it is, mistakes and all. By default it reads no variable, file or resolver. `settings` win over `options`. */
export async function loadProject(
  file: string | undefined,
  options: Options,
  settings: Partial<LoadOptions> = {},
): Promise<LoadedConfig> {
  const findExternal = settings.findExternal ?? (await runAsync(externalFinder(options)));
  const loaded = await withStdoutAside(() =>
    runAsync(
      loadAndCheck(file, {
        importer: importModule,
        ...options,
        readsOutside: false,
        ...settings,
        findExternal,
      }),
    ),
  );
  warnOfMisspeltParams(loaded.layers, loaded.report);
  return loaded;
}

/** For commands that only show a config. Its errors are thrown, except that a `???` may be left in it. */
export async function loadToShow(file: string | undefined, options: Options): Promise<LoadedConfig> {
  const loaded = await loadProject(file, options);
  if (hasMistakes(loaded)) loaded.report.throwIfErrors();
  printWarnings(loaded.report.diagnostics);
  return loaded;
}
