import { externalFinder, loadConfig, type LoadedConfig, type LoadOptions } from '../load-config.js';
import type { Options } from '../runtime/options.js';
import type { SharedFlags } from './flags.js';
import { printWarnings } from './print-problems.js';
import { readOptions } from './read-options.js';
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
  const findExternal = settings.findExternal ?? (await externalFinder(options));
  return withStdoutAside(() =>
    loadConfig(file, { importer: importModule, ...options, readsOutside: false, ...settings, findExternal }),
  );
}

/** The config that the command line names. Its errors are thrown, and its warnings go to stderr. */
export async function loadSoundProject(
  file: string | undefined,
  flags: SharedFlags,
  settings?: LoadSettings,
): Promise<LoadedConfig> {
  const loaded = await loadProject(file, await readOptions(flags), settings);
  loaded.report.throwIfErrors();
  printWarnings(loaded.report.diagnostics);
  return loaded;
}
