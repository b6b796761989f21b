import { dirname, resolve } from 'node:path';
import { realPath } from '../../data/file-paths.js';
import { displayPath } from '../../errors/diagnostic.js';
import { Packages } from '../../project/packages.js';
import { watchSignals } from '../../container/signals.js';
import { printable, printNote } from '../terminal.js';
import { AppProcess } from './app-process.js';
import { ProjectWatcher } from './project-watcher.js';

/** An editor saves in several steps, and a formatter or git writes many files. */
const SETTLE_MS = 100;
const WRONG_USAGE = 2;

/**
 * `run --watch`. After a change, a new process checks the config while the app runs on. It takes the app's place if
 * the config is sound, and either a file that the app has read is different, or the plan is, as autoload can make it.
 */
export class Supervisor {
  readonly #watcher: ProjectWatcher;
  #app: { process: AppProcess; fingerprint: string } | undefined;
  #successor: AppProcess | undefined;
  #onChange: (() => void) | undefined;
  #settling: NodeJS.Timeout | undefined;
  #isEnding = false;

  constructor(configFile: string | undefined) {
    const dir = configFile === undefined ? process.cwd() : dirname(realPath(resolve(configFile)));
    this.#watcher = new ProjectWatcher(new Packages().around(dir)?.root ?? dir, () => {
      clearTimeout(this.#settling);
      this.#settling = setTimeout(() => this.#onChange?.(), SETTLE_MS);
    });
  }

  /** Goes on until a signal comes, and then stops the app. */
  async toEnd(): Promise<void> {
    await Promise.race([new Promise<void>((stop) => void watchSignals(stop)), this.#followChanges()]);
    this.#isEnding = true;
    const app = this.#app?.process;
    const wasRunning = app?.isRunning;
    await Promise.all([app?.stop(), this.#successor?.stop()]);
    if (wasRunning && app.status !== 0) process.exitCode = 1;
  }

  async #followChanges(): Promise<void> {
    await this.#watcher.ready();
    while (!this.#isEnding) {
      // This is asked for first, so that a change during the restart brings another.
      const changed = new Promise<void>((resolve) => (this.#onChange = resolve));
      const successor = (this.#successor = new AppProcess((file, stamp) => this.#watcher.add(file, stamp)));
      const fingerprint = await successor.checked;
      // The check may have named packages that were not being watched yet.
      await this.#watcher.ready();
      if (fingerprint !== undefined) await this.#replaceApp(successor, fingerprint);
      else if (this.#app?.process.isRunning) this.#note('The app is left running. Waiting for changes.');
      else if (this.#app ?? successor.status !== WRONG_USAGE) this.#note('Waiting for changes.');
      else {
        process.exitCode = WRONG_USAGE;
        return;
      }
      await changed;
    }
  }

  async #replaceApp(successor: AppProcess, fingerprint: string): Promise<void> {
    if (this.#app) {
      const { process: old, fingerprint: oldFingerprint } = this.#app;
      const file = old.changedFile();
      // What mends a failure may be a file that the app never got to read.
      const hasFailed = !old.isRunning && old.status !== 0;
      if (file === undefined && fingerprint === oldFingerprint && !hasFailed) return successor.stop();
      this.#note(`Restarting: ${file === undefined ? 'the project' : displayPath(file)} changed.`);
      await old.stop();
    }
    if (this.#isEnding) return;
    this.#app = { process: successor, fingerprint };
    this.#successor = undefined;
    successor.start();
    void successor.exited.then(() => {
      const ending = successor.status === 0 ? 'finished' : `failed (${String(successor.status)})`;
      if (!successor.wasStopped) this.#note(`The app has ${ending}. Waiting for changes.`);
    });
  }

  #note(text: string): void {
    if (!this.#isEnding) printNote(printable(text));
  }
}
