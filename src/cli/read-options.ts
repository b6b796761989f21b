import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isPlainObject } from '../data/plain-data.js';
import { displayPath } from '../errors/diagnostic.js';
import { WirefileError } from '../errors/wirefile-error.js';
import { findModuleFile } from '../targets/locate/locate.js';
import { pickExport } from '../targets/load/pick-export.js';
import { checkContainerOptions, type Options } from '../container/options.js';
import type { SharedFlags } from './flags.js';
import { parseSet, splitPair, withSetFlags } from './set-params.js';
import { withStdoutAside } from './terminal.js';
import { CliLoader, importModule } from './typescript-loader.js';

/** The options of the `--options` module, with the other flags laid over them. */
export async function readOptions(flags: SharedFlags): Promise<Options> {
  const params = flags.set?.map(parseSet);
  const remap = flags.remap?.map((pair) => splitPair(pair, '--remap', './src=./dist'));
  const options = flags.options === undefined ? {} : { ...(await importOptions(flags.options)) };
  if (flags.env !== undefined) options.env = flags.env;
  if (flags.override) options.overrides = [options.overrides ?? [], flags.override].flat();
  if (flags.only) options.only = flags.only;
  if (flags.dotenv) options.dotenv = [options.dotenv ?? [], flags.dotenv].flat();
  if (remap) options.remap = { ...options.remap, ...Object.fromEntries(remap) };
  if (params) options.params = withSetFlags(options.params, params);
  checkContainerOptions(options, false);
  return options;
}

async function importOptions(written: string): Promise<Options> {
  const file = findModuleFile(resolve(written));
  if (file === undefined) {
    throw new WirefileError('file-not-found', `There is no module at ${written}. Check the --options path.`);
  }
  const url = pathToFileURL(file).href;
  let options: unknown;
  try {
    options = pickExport(await withStdoutAside(() => importModule(url)), []).value;
  } catch (cause) {
    const reason = new CliLoader().explain(url, cause);
    throw new WirefileError('import-failed', `${displayPath(file)} could not be imported: ${reason}`, {
      cause,
    });
  }
  if (!isPlainObject(options)) {
    const fix = 'Write: export default { targets, resolvers }.';
    throw new WirefileError('bad-value', `${displayPath(file)} must export an object of options. ${fix}`);
  }
  checkContainerOptions(options, false);
  return options;
}
