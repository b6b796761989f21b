import type { Stats } from 'node:fs';
import { basename, dirname, sep } from 'node:path';
import { type ChokidarOptions, watch } from 'chokidar';
import { isInstalled, pathWithin } from '../../data/file-paths.js';
import { describeThrown } from '../../errors/wirefile-error.js';
import { Packages } from '../../project/packages.js';
import { printable, printNote } from '../terminal.js';
import { stampOf } from './messages.js';

/** Other JSON may be data that the app itself keeps writing. */
const SOURCE_OR_CONFIG = /\.([cm]?[jt]s|[jt]sx|ya?ml)$|^(services|tsconfig|package)\b.*\.jsonc?$/;

/**
 * Tells when a source or config is written, made or removed in the app's package, or in a workspace package that the
 * app uses. It also watches any other file that it is given.
 */
export class ProjectWatcher {
  readonly #roots = new Map<string, Promise<void>>();
  readonly #added = new Set<string>();
  readonly #folders = new Map<string, Promise<void>>();
  #hasFailed = false;

  constructor(
    root: string,
    private readonly onChange: () => void,
  ) {
    this.#watchRoot(root);
  }

  /** Resolves once every package that is known so far is being watched. */
  async ready(): Promise<void> {
    await Promise.all(this.#roots.values());
  }

  /** Watches a file that was read when it had this stamp. It may have changed before the watching began. */
  add(file: string, stamp: string): void {
    if (this.#covers(file)) return;
    const owner =
      isInstalled(file) || !SOURCE_OR_CONFIG.test(basename(file))
        ? undefined
        : new Packages().ownerOf(dirname(file));
    if (owner?.name !== undefined && !this.#roots.has(owner.root)) this.#watchRoot(owner.root);
    this.#added.add(file);
    // A watch on the file itself would be lost when it is removed.
    const folder = dirname(file);
    const ready = this.#folders.get(folder) ?? this.#watch(folder, { depth: 0 }, this.#added);
    this.#folders.set(folder, ready);
    void ready.then(() => stampOf(file) === stamp || this.onChange());
  }

  #watchRoot(root: string): void {
    const ignored = (path: string, stats?: Stats): boolean =>
      !looksIn(root, path) || (stats?.isDirectory() === false && !SOURCE_OR_CONFIG.test(basename(path)));
    this.#roots.set(root, this.#watch(root, { ignored }));
  }

  #covers(file: string): boolean {
    return (
      SOURCE_OR_CONFIG.test(basename(file)) && [...this.#roots.keys()].some((root) => looksIn(root, file))
    );
  }

  #watch(folder: string, options: ChokidarOptions, only?: ReadonlySet<string>): Promise<void> {
    const watcher = watch(folder, { ...options, ignoreInitial: true, ignorePermissionErrors: true });
    watcher.on('all', (event, file) => {
      if (!event.endsWith('Dir') && (only?.has(file) ?? true)) this.onChange();
    });
    watcher.on('error', (error) => {
      if (!this.#hasFailed) printNote(printable(`Some changes will be missed: ${describeThrown(error)}`));
      this.#hasFailed = true;
    });
    return new Promise((resolve) => watcher.once('ready', resolve));
  }
}

function looksIn(root: string, path: string): boolean {
  const names = pathWithin(root, path)?.split(sep);
  return names?.every((name) => name !== 'node_modules' && !name.startsWith('.')) ?? false;
}
