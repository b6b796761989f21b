import type { CheckHost } from '../check/code/code-checker.js';
import type { Options } from '../container/options.js';
import { loadProject } from './load-project.js';
import { printable, printNote } from './terminal.js';
import { CliLoader, prepareForTargets } from './typescript-loader.js';

/** Loads the config and imports its targets for the checks, with the project's TypeScript loader if they need one. */
export function checkHostFor(file: string | undefined, options: Options): CheckHost {
  return {
    // With `remap`, the check is of the build, which must do without the sources.
    load: (settings) => loadProject(file, options, { ...settings, ignoresRemappedSource: true }),

    async openLoader(wiring) {
      await prepareForTargets(wiring);
      return new CliLoader(options.importer);
    },

    // A module that exits, or waits for what never comes, must not pass for a check that found nothing.
    async whileImporting(target, load) {
      const onExit = (): void => {
        const fix =
          'Its module calls process.exit(), or awaits what never settles. Move that into a factory.';
        printNote(
          printable(`import-failed  The command ended while it was importing ${target.text}. ${fix}`),
        );
        process.exitCode = 1;
      };
      process.once('exit', onExit);
      try {
        return await load();
      } finally {
        process.off('exit', onExit);
      }
    },
  };
}
