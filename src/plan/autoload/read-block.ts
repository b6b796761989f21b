import { fileURLToPath } from 'node:url';
import { withoutEdit } from '../../config/edits.js';
import { mergeTrees } from '../../config/merge/merge-trees.js';
import {
  child,
  entriesOf,
  itemsOf,
  keyPlaceOf,
  placeOf,
  scalarOf,
  textOf,
  type Tree,
} from '../../config/tree.js';
import { relativeSpecifier } from '../../data/file-paths.js';
import { IMPLEMENTATION_KEYS } from '../../data/service-keys.js';
import type { Waiting } from '../../data/waiting.js';
import type { ModuleFile } from '../../discover/list-files.js';
import { type Listing, listFrom } from '../../discover/match-glob.js';
import type { Report } from '../../errors/report.js';
import type { SourceReader } from '../../source/source-reader.js';
import { entryPoint } from '../../targets/host.js';
import { scanExports } from '../scan/scan-exports.js';
import { attempt } from './attempt.js';
import type { AutoloadEntry, AutoloadedExport } from './find.js';
import type { ImportSettings } from './import-finds.js';

export interface AutoloadSettings extends ImportSettings {
  source: () => SourceReader;
  runsNoCode?: boolean;
  /** The ids in the `values` option. */
  replaced: ReadonlySet<string>;
}

/** Finds what the entries of `autoload` blocks take. */
export class BlockReader {
  constructor(
    private readonly settings: AutoloadSettings,
    private readonly report: Report,
  ) {}

  *read(block: Tree): Waiting<AutoloadedExport[]> {
    const finds: AutoloadedExport[][] = [];
    const entries = withoutEdit(block) && mergeTrees(undefined, block, this.report);
    for (const [index, tree] of itemsOf(entries).entries()) {
      const path = `autoload[${index}]`;
      const from = child(tree, 'from') ?? tree;
      const prefix = textOf(child(tree, 'prefix')) ?? '';
      const entry = {
        tree,
        from,
        path,
        at: placeOf(from.at, `${path}.from`),
        prefix,
        shared: this.#sharedKeys(tree, path),
      };
      finds.push((yield* attempt(entry.at, this.#find(entry), this.report)) ?? []);
    }
    return finds.flat();
  }

  #sharedKeys(entry: Tree, path: string): ReadonlyMap<string, Tree> {
    const keys = new Map(entriesOf(child(entry, 'service')));
    for (const key of IMPLEMENTATION_KEYS) {
      const tree = keys.get(key);
      if (!tree) continue;
      const message = `${path}.service cannot have "${key}", since each find is the target`;
      const hint = 'Remove it. To replace one of these services, declare its id under "services".';
      this.report.error('schema', keyPlaceOf(tree, `${path}.service.${key}`), message, hint);
      keys.delete(key);
    }
    return keys;
  }

  *#find(entry: AutoloadEntry): Waiting<AutoloadedExport[]> {
    const { settings, report } = this;
    const isScan = scalarOf(child(entry.tree, 'scan')) === true;
    const listing = this.#list(entry, isScan);
    if (!listing) return [];
    if (isScan) return scanExports(entry, listing.files, settings.source(), report);
    if (settings.runsNoCode) {
      // Only importing these files would tell which services they give.
      report.mute('unknown-service');
      return [];
    }
    const { importFinds } = require('./import-finds.js') as typeof import('./import-finds.js');
    return yield* importFinds(entry, listing, settings, report);
  }

  /** Each file is located as its target will be, so `allow` has judged them all before one is read. */
  #list({ tree, from, at }: AutoloadEntry, isScan: boolean): Listing | undefined {
    const { locator } = this.settings;
    const { dir } = tree.at.origin;
    const options = {
      recursive: scalarOf(child(tree, 'recursive')) === true,
      excludes: itemsOf(child(tree, 'excludes')).flatMap((item) => textOf(item) ?? []),
      remap: (path: string) => locator.sides.loaded(path),
      sides: locator.sides,
      excludesFrom: dir,
      takesIndex: isScan,
    };
    const listed = listFrom(textOf(from) ?? '.', dir, options, [entryPoint()]);
    const files: ModuleFile[] = [];
    for (const found of listed.files) {
      const path = locator.sides.stableNameOf(found.path);
      const url = locator.locateModule(relativeSpecifier(dir, path), dir);
      if (typeof url === 'string') files.push({ path, real: fileURLToPath(url) });
      else this.report.error(url.code, at, url.message, url.hint);
    }
    return files.length < listed.files.length ? undefined : { ...listed, files };
  }
}
