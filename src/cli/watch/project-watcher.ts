import { basename, dirname, sep } from 'node:path';
import { type ChokidarOptions, watch } from 'chokidar';
import { pathWithin } from '../../data/file-paths.js';
import { describeThrown } from '../../errors/wirefile-error.js';
import { printable, printNote } from '../terminal.js';
import { stampOf } from './messages.js';

/** Other JSON may be data that the app itself keeps writing. */
const SOURCE_OR_CONFIG = /\.([cm]?[jt]s|[jt]sx|ya?ml)$|^(services|tsconfig|package)\b.*\.jsonc?$/;

/** Tells when a source or config below `root` is written, made or removed, and so any file that it is given. */
export class ProjectWatcher {
  readonly ready: Promise<void>;
  readonly #added = new Set<string>();
  readonly #folders = new Map<string, Promise<void>>();
  #hasFailed = false;

  constructor(
    private readonly root: string,
    private readonly onChange: () => void,
  ) {
    this.ready = this.#watch(root, {
      ignored: (path, stats) => (stats?.isDirectory() === false ? !this.#covers(path) : !this.#looksIn(path)),
    });
  }

  /** Watches a file that was read when it had this stamp. It may have changed before the watching began. */
  add(file: string, stamp: string): void {
    if (this.#covers(file)) return;
    this.#added.add(file);
    // A watch on the file itself would be lost when it is removed.
    const folder = dirname(file);
    const ready = this.#folders.get(folder) ?? this.#watch(folder, { depth: 0 }, this.#added);
    this.#folders.set(folder, ready);
    void ready.then(() => stampOf(file) === stamp || this.onChange());
  }

  #looksIn(path: string): boolean {
    const names = pathWithin(this.root, path)?.split(sep);
    return names?.every((name) => name !== 'node_modules' && !name.startsWith('.')) ?? false;
  }

  #covers(file: string): boolean {
    return this.#looksIn(file) && SOURCE_OR_CONFIG.test(basename(file));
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
