import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isPlainObject, mergeData } from '../data/plain-data.js';
import { displayPath } from '../errors/diagnostic.js';
import { WirefileError } from '../errors/wirefile-error.js';
import { findModuleFile } from '../modules/locate/locate.js';
import { pickExport } from '../modules/load/pick-export.js';
import { checkContainerOptions, type Options } from '../runtime/options.js';
import { type SharedFlags, UsageError } from './flags.js';
import { withStdoutAside } from './terminal.js';
import { CliLoader, importModule } from './typescript-loader.js';

/** The options of the `--options` module, with the other flags laid over them. */
export async function readOptions(flags: SharedFlags): Promise<Options> {
  const params = flags.set?.map(parseParam);
  const remap = flags.remap?.map((pair) => splitPair(pair, '--remap', './src=./dist'));
  const options = flags.options === undefined ? {} : { ...(await importOptions(flags.options)) };
  if (flags.env !== undefined) options.env = flags.env;
  if (flags.override) options.overrides = [options.overrides ?? [], flags.override].flat();
  if (flags.dotenv) options.dotenv = [options.dotenv ?? [], flags.dotenv].flat();
  if (remap) options.remap = { ...options.remap, ...Object.fromEntries(remap) };
  if (params) options.params = params.reduce(mergeData, options.params) as Options['params'];
  checkContainerOptions(options, false);
  return options;
}

// The message never repeats the flag's value, which may be a password.
function splitPair(pair: string, flag: string, example: string): [string, string] {
  const equals = pair.indexOf('=');
  if (equals < 1) throw new UsageError(`${flag} takes a name, "=" and a value, as in ${flag} ${example}.`);
  return [pair.slice(0, equals), pair.slice(equals + 1)];
}

function parseParam(pair: string): unknown {
  const [path, text] = splitPair(pair, '--set', 'db.port=5432');
  const keys = path.trim().split('.');
  if (keys.includes('') || /[[\]]/.test(path)) {
    throw new UsageError(`--set takes a dotted path, such as db.port, and "${path}" is not one.`);
  }
  return keys.reduceRight((value, key) => ({ [key]: value }), parseValue(path, text));
}

function parseValue(path: string, text: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    // A long number is an id, and would be rounded.
    return typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER ? text : value;
  } catch {
    if (!/^[[{]/.test(text)) return text;
    const fix = `Write ${path}='["a", "b"]' for a list, or ${path}='"[text]"' for text.`;
    throw new UsageError(`The value for "${path}" starts like JSON, but is not JSON. ${fix}`);
  }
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
