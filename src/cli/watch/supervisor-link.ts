import { createHash } from 'node:crypto';
import { Session } from 'node:inspector';
import { isAbsolute, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import { type FileReader, readFileTree } from '../../config/parse/read-tree.js';
import { parseDuration } from '../../data/duration.js';
import { ignore } from '../../data/promises.js';
import type { LoadedConfig } from '../../load-config.js';
import { checkDeclaredExports } from '../../check/config/declared-exports.js';
import { requireFrom } from '../../targets/host.js';
import type { Options } from '../../container/options.js';
import { hooksOf } from '../../plan/plan.js';
import { dotenvFiles } from '../../wiring/evaluate/env-vars.js';
import { targetOf } from '../../wiring/wiring.js';
import { isWatchMessage, stampOf, type WatchMessage } from './messages.js';

const IN_FULL = { depth: null, maxArrayLength: null, maxStringLength: null, breakLength: Infinity };

/** The app's side of `run --watch`. It names each file that the app is made of, and starts when it is told to. */
export class SupervisorLink {
  readonly #named = new Set<string>();

  constructor() {
    // The inspector sees every module, whichever loader compiles it, and changes nothing about how it is loaded.
    const session = new Session();
    session.connect();
    session.on('Debugger.scriptParsed', ({ params }) => this.#usesModule(params.url));
    session.post('Debugger.enable');
    session.post('Debugger.setSkipAllPauses', { skip: true });
    // JSON is no script.
    const { cache } = requireFrom();
    setInterval(() => Object.keys(cache).forEach((file) => this.#usesModule(file)), 250).unref();
  }

  /** Calls `stop` when the supervisor asks, or is gone. A Ctrl-C reaches both, and only the supervisor counts them. */
  readonly onStop = (stop: () => void): void => {
    process.on('SIGINT', stop).on('SIGTERM', stop).once('disconnect', stop);
    process.channel?.unref();
    if (!process.connected) stop();
  };

  /** The same options, with which the config and dotenv files are named before they are read. */
  follow(options: Options): Options & { readFile: FileReader } {
    for (const { path } of dotenvFiles(options.dotenv)) this.#uses(path);
    const readFile: FileReader = (file, ...rest) => {
      this.#uses(file);
      return readFileTree(file, ...rest);
    };
    return { ...options, readFile };
  }

  /** Says that the config is sound, and waits until the app that ran before has stopped. Gives the milliseconds of that. */
  async takeOver(loaded: LoadedConfig, { stopTimeout, drainDelay }: Options): Promise<number> {
    const { plan, wiring, report } = loaded;
    for (const target of wiring.nodes.map(targetOf))
      if (target?.kind === 'module') this.#usesModule(target.url);
    // A package that gives only types, or has no class yet, may change the wiring all the same.
    for (const { root } of loaded.locator.project.packages.known)
      this.#usesModule(join(root, 'package.json'));
    // Importing would show a missing export only once the running app was gone.
    checkDeclaredExports(loaded);
    report.throwIfErrors();
    const fingerprint = createHash('sha256').update(inspect(plan, IN_FULL)).digest('hex');
    const hooks = wiring.nodes.flatMap(({ definition }) => hooksOf(definition));
    const waits = [stopTimeout, drainDelay, ...hooks.map(({ timeout }) => timeout)];
    const stopMs = waits.reduce<number>((sum, wait) => sum + (parseDuration(wait) ?? 0), 0);
    const since = performance.now();
    process.channel?.ref();
    await new Promise((resolve) => {
      process.on('message', (message) => isWatchMessage(message) && resolve(message));
      this.#send({ wirefile: 'checked', fingerprint, stopMs });
    });
    process.channel?.unref();
    return performance.now() - since;
  }

  #usesModule(location: string): void {
    const file = location.startsWith('file:') ? fileURLToPath(location) : location;
    if (isAbsolute(file) && !file.includes(`${sep}node_modules${sep}`) && !file.startsWith(__dirname + sep))
      this.#uses(file);
  }

  #uses(file: string): void {
    if (this.#named.has(file)) return;
    this.#named.add(file);
    this.#send({ wirefile: 'uses', file, stamp: stampOf(file) });
  }

  #send(message: WatchMessage): void {
    // With a callback, a closed channel is no uncaught error.
    process.send?.(message, undefined, {}, ignore);
  }
}
