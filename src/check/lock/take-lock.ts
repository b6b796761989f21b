import { withoutEdit } from '../../config/edits.js';
import { listEnvironments, listSources } from '../../config/list-sources.js';
import { type FileReader, readFileTree } from '../../config/parse/read-tree.js';
import { child, entriesOf, itemsOf, mapTree, scalarOf, type Tree } from '../../config/tree.js';
import type { Options } from '../../container/options.js';
import { runAsync } from '../../data/waiting.js';
import { Report } from '../../errors/report.js';
import { externalFinder } from '../../inversify/bridge.js';
import type { LoadedConfig } from '../../load-config.js';
import { type CheckHost, CodeChecker } from '../code/code-checker.js';
import { mayHaveDecorators } from '../code/may-have-decorators.js';
import { BASE, hasMistakes } from '../findings.js';
import type { Lock, LockedServices } from './lock.js';
import { lockServices } from './lock-services.js';

/**
 * Describes the wiring of every environment, or of the one that `options` names. It leaves out all that may differ
 * from one machine to the next, and throws a `ConfigError` if what is left has a mistake.
 */
export async function takeLock(file: string | undefined, options: Options, host: CheckHost): Promise<Lock> {
  const findExternal = await runAsync(externalFinder(options));
  const code = new CodeChecker({ ...options, findExternal }, {}, host);
  const load = async (env: string | false): Promise<LoadedConfig> => {
    const portable = {
      envVars: {},
      dotenv: undefined,
      params: undefined,
      overrides: undefined,
      only: undefined,
    };
    const loaded = await host.load({ ...portable, env, findExternal, readFile: readWithoutOptionalImports });
    // Only importing a class shows what Inversify's decorators give it.
    if (!hasMistakes(loaded) && mayHaveDecorators(loaded)) await code.check(loaded);
    if (hasMistakes(loaded)) loaded.report.throwIfErrors();
    return loaded;
  };

  const first = await load(options.env ?? false);
  const lock = new Map<string, LockedServices>([[options.env || BASE, lockServices(first)]]);
  if (options.env !== undefined) return lock;
  const { files } = listSources(file, { base: options.base, env: false }, {}, new Report());
  for (const name of listEnvironments(files, first.layers)) lock.set(name, lockServices(await load(name)));
  return lock;
}

/** An optional import is mostly one developer's own file, which must not reach the lock. */
const readWithoutOptionalImports: FileReader = (...given) => {
  const tree = readFileTree(...given);
  const written = child(tree, 'imports');
  const imports = written && withoutEdit(written);
  if (!tree || imports?.kind !== 'list') return tree;
  const items = itemsOf(imports).filter((entry) => scalarOf(child(entry, 'optional')) !== true);
  const required: Tree = { ...imports, items };
  return mapTree(tree, [...entriesOf(tree), ['imports', required]]);
};
