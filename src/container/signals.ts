import { basename } from 'node:path';
import { inspect } from 'node:util';
import { stemOf } from '../data/file-paths.js';
import { flushOutput } from '../data/flush-output.js';
import { isObjectLike } from '../data/plain-data.js';
import { ignore } from '../data/promises.js';
import { checkOptions, isFunction, type OptionRule } from '../errors/check-options.js';
import { WirefileError } from '../errors/wirefile-error.js';
import { disposeAloud, type Log } from './lifecycle/shutdown-log.js';

interface HasDispose {
  dispose(): Promise<void>;
}

export interface SignalOptions {
  /** Takes each line that would otherwise go to stderr. */
  log?: (line: string) => unknown;
}

const RULES: Record<keyof SignalOptions, OptionRule> = { log: ['a function', isFunction] };

const toStderr: Log = (line) => console.error(line);

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** The process has one set of handlers, so that it ends only when all of these are disposed. */
const registered = new Set<{ container: HasDispose } & SignalOptions>();
let stopWatching: (() => void) | undefined;

/**
 * On SIGINT or SIGTERM, disposes the container and ends the process: with status 1 if that fails, and at once
 * on a second signal. Call it before `start()`. Gives a function that removes the handlers.
 */
export function disposeOnSignal(container: HasDispose, options: SignalOptions = {}): () => void {
  if (!isObjectLike(container) || typeof container.dispose !== 'function') {
    const message = 'disposeOnSignal() needs a container. Pass it the result of "await createContainer()".';
    throw new WirefileError('bad-value', message);
  }
  checkOptions(options, RULES);
  const entry = { container, log: options.log };
  if (registered.size === 0) stopWatching = watchSignals(() => void disposeAndExit(), logToAll);
  registered.add(entry);
  return () => {
    if (registered.delete(entry) && registered.size === 0) stopWatching?.();
  };
}

/** Calls `stop` at the first SIGINT or SIGTERM. A second one ends the process. Gives a function that undoes this. */
export function watchSignals(stop: () => void, log = toStderr): () => void {
  // Ctrl-C reaches both npm and the program that its script starts, and npm then passes its own signal on.
  const echoMs = isStartedByNpm() ? 250 : 0;
  let first: { signal: NodeJS.Signals; at: number } | undefined;
  const onSignal = (signal: NodeJS.Signals): void => {
    if (!first) {
      first = { signal, at: performance.now() };
      log(`Stopping on ${signal}. A second signal exits at once.`);
      stop();
    } else if (signal !== first.signal || performance.now() - first.at >= echoMs) {
      process.exit(128 + process.getBuiltinModule('node:os').constants.signals[signal]);
    }
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  return () => {
    for (const signal of SIGNALS) process.off(signal, onSignal);
  };
}

/** Whether an npm script runs this very program. The variable alone does not tell: a program's children inherit it. */
function isStartedByNpm(): boolean {
  const script = process.env.npm_lifecycle_script ?? '';
  const program = process.argv[1] ?? '';
  const names = script.split(/[\s/\\"';&|]+/).filter(Boolean);
  return (
    /\b(wirefile|node|tsx|exec)\b/.test(script) ||
    names.includes(basename(program)) ||
    names.includes(stemOf(program))
  );
}

/** A line about the whole process goes once to each `log` that was given, or else to stderr. */
function logToAll(line: string): void {
  const given = new Set([...registered].flatMap(({ log }) => log ?? []));
  for (const log of given.size > 0 ? given : [toStderr]) guarded(log)(line);
}

/** A `log` that throws must not cut the disposal short, and its line must not be lost. */
function guarded(log: SignalOptions['log'] = toStderr): Log {
  return (line) => void new Promise((resolve) => resolve(log(line))).catch(() => toStderr(line));
}

async function disposeAndExit(): Promise<void> {
  // A crash must not cut the disposal short. And a `start()` that the signal interrupts rejects, which is no failure.
  process.on('uncaughtException', (error) => {
    const isExpected = error instanceof WirefileError && error.code === 'disposed';
    if (!isExpected && process.listenerCount('uncaughtException') === 1) fail(error, logToAll);
  });
  // The reader of a pipe gets a Ctrl-C too, and may be gone.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', ignore);
  // A later container may use an earlier one's services.
  for (const { container, log } of [...registered].reverse())
    await disposeAloud(container, guarded(log)).catch((error: unknown) => fail(error, guarded(log)));
  await flushOutput();
  process.exit();
}

function fail(error: unknown, log: Log): void {
  process.exitCode = 1;
  // The message has secrets masked, and its cause does not.
  log(error instanceof WirefileError ? `${error.code}  ${error.message}` : inspect(error));
}
