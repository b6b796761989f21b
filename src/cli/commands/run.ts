import { inspect } from 'node:util';
import type { Command } from 'commander';
import { isConfigFile } from '../../config/find-files.js';
import { runAsync, waitFor } from '../../data/waiting.js';
import { quoteList } from '../../errors/suggest.js';
import { describeThrown, WirefileError } from '../../errors/wirefile-error.js';
import type { LoadedConfig } from '../../load-config.js';
import { isServiceId } from '../../targets/names.js';
import type { Container } from '../../container/api.js';
import { assemble, type Blueprint, type FindExternal } from '../../assemble.js';
import { isBuiltByStart } from '../../container/lifecycle/lifecycle.js';
import { disposeAloud } from '../../container/lifecycle/shutdown-log.js';
import type { Options } from '../../container/options.js';
import type { EventListener } from '../../container/state/events.js';
import { watchSignals } from '../../container/signals.js';
import { addExamples, readsConfig, type SharedFlags, UsageError } from '../flags.js';
import { loadProject } from '../load-project.js';
import { printError, printWarnings } from '../print-problems.js';
import { readOptions } from '../read-options.js';
import { formatMs, Profile } from '../run/profile.js';
import { TimedLoader } from '../run/timed-loader.js';
import { waitForEnd } from '../run/wait-for-end.js';
import { findService } from '../service-links.js';
import { print, printable, printNote } from '../terminal.js';
import { CliLoader, prepareForTargets } from '../typescript-loader.js';
import { WATCHED } from '../watch/messages.js';
import type { SupervisorLink } from '../watch/supervisor-link.js';

interface RunFlags extends SharedFlags {
  profile?: boolean;
  reveal?: boolean;
  watch?: boolean;
}

export function define(command: Command): void {
  readsConfig(command)
    .argument('[ids...]', 'more services to build, after the container has started')
    .summary('start the app')
    .description(
      'Creates the container, starts its services, and then builds any services that you name. It stops and disposes them ' +
        'on Ctrl-C or SIGTERM, or when nothing is left to do.',
    )
    .option('-w, --watch', 'restart when a config, a dotenv file or your code changes')
    .option('--profile', 'print how long each service took to start')
    .option('--reveal', 'do not mask secrets in error messages')
    .action((first: string | undefined, rest: string[], flags: RunFlags) => {
      const isId = first !== undefined && isServiceId(first) && !isConfigFile(first);
      return run(isId ? undefined : first, isId ? [first, ...rest] : rest, flags);
    });
  addExamples(
    command,
    'run',
    'run --env production --dotenv .env',
    'run jobs.yaml migrate',
    'run --only migrate',
    'run --watch',
    'run --profile',
  );
}

async function run(file: string | undefined, ids: readonly string[], flags: RunFlags): Promise<void> {
  if (!flags.watch) return new AppRun(flags).toEnd(file, ids);
  if (process.env[WATCHED] === undefined) {
    const { Supervisor } = await import('../watch/supervisor.js');
    return new Supervisor(file).toEnd();
  }
  Reflect.deleteProperty(process.env, WATCHED);
  const { SupervisorLink } = await import('../watch/supervisor-link.js');
  return new AppRun(flags, new SupervisorLink()).toEnd(file, ids);
}

/** One container, from its config to its disposal. */
class AppRun {
  #loaded: LoadedConfig | undefined;
  #container: Container | undefined;
  /** The services that the command line names. */
  #ids: readonly string[] = [];
  #profile: Profile | undefined;
  #configMs = 0;
  /** Under `--watch`, the time spent waiting for the previous process to stop. */
  #waitedMs = 0;
  #isEnding = false;
  #waitingFor = 'the config and its modules to load';

  constructor(
    private readonly flags: RunFlags,
    private readonly link?: SupervisorLink,
  ) {}

  async toEnd(file: string | undefined, ids: readonly string[]): Promise<void> {
    const ended = waitForEnd(this.link?.onStop ?? watchSignals, (error) => {
      // This is the app's own failure, and only its stack says where.
      printNote(`Uncaught ${this.#mask(inspect(error))}`);
      process.exitCode = 1;
    });
    const started = this.#start(file, ids).then(
      () => 'started',
      (error: unknown) => {
        if (error instanceof UsageError) throw error;
        const wasCutShort = this.#isEnding && error instanceof WirefileError && error.code === 'disposed';
        if (!wasCutShort) this.#fail(error);
        return 'failed';
      },
    );
    const first = await Promise.race([started, ended]);
    if (first === 'started') await ended;
    if (first === 'idle') {
      const problem = `Nothing is left to run, and start-up still waits for ${this.#waitingFor}.`;
      this.#fail(new WirefileError('start-failed', `${problem} Look for a promise that never settles.`));
    }
    this.#isEnding = true;
    if (this.#container)
      await disposeAloud(this.#container, printNote).catch((error: unknown) => this.#fail(error));
  }

  async #start(file: string | undefined, names: readonly string[]): Promise<void> {
    const options = await readOptions(this.flags);
    const since = performance.now();
    const container = await runAsync(
      assemble(options, (findExternal) =>
        waitFor('The config', () => this.#load(file, names, options, findExternal)),
      ),
    );
    if (this.#isEnding) return;
    this.#container = container;
    let outcome = 'Start-up ended after';
    try {
      await container.start();
      for (const id of this.#ids) {
        this.#waitingFor = quoteList([id]);
        await build(container, id);
      }
      outcome = 'Started in';
    } finally {
      // The profile is printed after a failure or time-out too, which is when it is needed most.
      const total = `${outcome} ${formatMs(performance.now() - since - this.#waitedMs)} ms`;
      const summary = `${total}, of which the config took ${formatMs(this.#configMs)} ms.`;
      if (this.#profile) print(this.#profile.format(summary));
    }
  }

  async #load(
    file: string | undefined,
    names: readonly string[],
    options: Options,
    findExternal: FindExternal,
  ): Promise<Blueprint> {
    const since = performance.now();
    const loaded = (this.#loaded = await loadProject(file, this.link?.follow(options) ?? options, {
      readsOutside: true,
      findExternal,
    }));
    const { wiring, report } = loaded;
    report.throwIfErrors();
    this.#ids = names.map((name) => findService(wiring, name).id);
    this.#configMs = performance.now() - since;
    const isIdle = names.length === 0 && !wiring.nodes.some(isBuiltByStart);
    // A config with nothing to start may be half saved, and is no reason to stop an app.
    this.#waitedMs = isIdle ? 0 : ((await this.link?.takeOver(loaded, options)) ?? 0);
    printWarnings(report.diagnostics);
    if (isIdle)
      printNote('Nothing to start. Give a service "start" or "eager: true", or name it: wirefile run <id>.');

    await prepareForTargets(wiring);
    const loader = new (this.flags.profile ? TimedLoader : CliLoader)(options.importer);
    this.#profile = loader instanceof TimedLoader ? new Profile(wiring, loader) : undefined;
    const onEvent = this.#profile && this.#listenFor(this.#profile, options.onEvent);
    return { ...loaded, loader, onEvent, revealsSecrets: this.flags.reveal };
  }

  /** A listener turns off the container's own warnings of tolerated failures, so this one stands in for them. */
  #listenFor(profile: Profile, listener: EventListener | undefined): EventListener {
    return (event) => {
      profile.record(event);
      if (!listener && (event.type === 'ignored' || event.type === 'fell-back')) {
        printNote(
          printable(`${event.type}  "${event.id}" failed: ${this.#mask(describeThrown(event.error))}`),
        );
      }
      return listener?.(event);
    };
  }

  #mask(text: string): string {
    return this.flags.reveal ? text : (this.#loaded?.outside.secrets.redact(text) ?? text);
  }

  #fail(error: unknown): void {
    process.exitCode = 1;
    printError(error);
    if (!this.flags.reveal || !(error instanceof WirefileError)) return;
    for (const failure of [error, ...(error.errors ?? [])]) {
      if ('cause' in failure) printNote(printable(`  Cause: ${describeThrown(failure.cause)}`));
    }
  }
}

/** `getAsync` would adopt a service that has a `then` of its own, and so run a query builder's query. */
async function build(container: Container, id: string): Promise<void> {
  try {
    container.get(id);
  } catch (error) {
    if (!(error instanceof WirefileError) || error.code !== 'async-service') throw error;
    await container.getAsync(id);
  }
}
