import { type ChildProcess, fork } from 'node:child_process';
import { LONGEST_TIMER } from '../../data/duration.js';
import { ignore } from '../../data/promises.js';
import { printNote } from '../terminal.js';
import { isWatchMessage, stampOf, WATCHED, type WatchMessage } from './messages.js';

/** How much longer than its own `stopTimeout` an app may take to stop. One that is stuck in a loop never would. */
const PATIENCE = 15_000;

/** One run of this same command line, in a process of its own. It checks its config, and then waits for `start`. */
export class AppProcess {
  /** A digest of the plan, or `undefined` if the process ended without a sound one. */
  readonly checked: Promise<string | undefined>;
  readonly exited: Promise<void>;
  wasStopped = false;
  readonly #child: ChildProcess;
  readonly #stamps = new Map<string, string>();
  #stopMs = 0;

  constructor(onUses: (file: string, stamp: string) => void) {
    const [, program = '', ...args] = process.argv;
    this.#child = fork(program, args, { env: { ...process.env, [WATCHED]: '1' } });
    const kill = (): void => void this.#child.kill('SIGKILL');
    process.once('exit', kill);
    this.exited = new Promise((resolve, reject) => {
      this.#child.on('error', reject).once('exit', () => {
        process.off('exit', kill);
        resolve();
      });
    });
    this.checked = new Promise((resolve, reject) => {
      this.exited.then(() => resolve(undefined), reject);
      this.#child.on('message', (message) => {
        if (!isWatchMessage(message)) return;
        if (message.wirefile === 'uses') {
          this.#stamps.set(message.file, message.stamp);
          onUses(message.file, message.stamp);
        } else if (message.wirefile === 'checked') {
          this.#stopMs = message.stopMs;
          resolve(message.fingerprint);
        }
      });
    });
  }

  get isRunning(): boolean {
    return this.#child.exitCode === null && this.#child.signalCode === null;
  }

  /** Its exit status, or the signal that ended it. */
  get status(): number | string | undefined {
    return this.#child.exitCode ?? this.#child.signalCode ?? undefined;
  }

  /** A file that is no longer as the process read it. */
  changedFile(): string | undefined {
    return [...this.#stamps].find(([file, stamp]) => stampOf(file) !== stamp)?.[0];
  }

  start(): void {
    this.#child.send({ wirefile: 'start' } satisfies WatchMessage, ignore);
  }

  /** Asks by closing the channel, since Windows has no signal that a process can handle. */
  async stop(): Promise<void> {
    this.wasStopped = true;
    if (this.#child.connected) this.#child.disconnect();
    const ms = Math.min(this.#stopMs + PATIENCE, LONGEST_TIMER);
    const timer = setTimeout(() => {
      printNote(
        `The app did not stop within ${ms / 1000} s, and was killed. Raise "stopTimeout" if it needs longer.`,
      );
      this.#child.kill('SIGKILL');
    }, ms);
    await this.exited.finally(() => clearTimeout(timer));
  }
}
