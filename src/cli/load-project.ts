import { runAsync } from '../data/waiting.js';
import { externalFinder } from '../inversify/bridge.js';
import { loadAndCheck, type LoadedConfig, type LoadOptions } from '../load-config.js';
import type { Options } from '../container/options.js';
import { printWarnings } from './print-problems.js';
import { warnOfMisspeltParams } from './misspelt-params.js';
import { withStdoutAside } from './terminal.js';
import { importModule } from './typescript-loader.js';

/** What a command decides for itself. `env: false` asks for the base alone. */
export type LoadSettings = Partial<Pick<LoadOptions, 'env' | 'readsOutside' | 'findExternal'>>;

/** The config as it is, mistakes and all. By default it reads no variable, file or resolver. */
export async function loadProject(
  file: string | undefined,
  options: Options,
  settings: LoadSettings = {},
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
  const { diagnostics } = loaded.report;
  if (diagnostics.some(({ severity, code }) => severity === 'error' && code !== 'missing-value')) {
    loaded.report.throwIfErrors();
  }
  printWarnings(diagnostics);
  return loaded;
}
