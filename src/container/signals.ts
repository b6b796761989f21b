import { inspect } from 'node:util';
import { flushOutput } from '../data/flush-output.js';
import { isObjectLike } from '../data/plain-data.js';
import { ignore } from '../data/promises.js';
import { WirefileError } from '../errors/wirefile-error.js';

interface HasDispose {
  dispose(): Promise<void>;
}

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** The process has one set of handlers, so that it ends only when all of these are disposed. */
const registered = new Set<{ container: HasDispose }>();
let stopWatching: (() => void) | undefined;

/**
 * On SIGINT or SIGTERM, disposes the container and ends the process: with status 1 if that fails, and at once
 * on a second signal. Call it before `start()`. Gives a function that removes the handlers.
 */
export function disposeOnSignal(container: HasDispose): () => void {
  if (!isObjectLike(container) || typeof container.dispose !== 'function') {
    const message = 'disposeOnSignal() needs a container. Pass it the result of "await createContainer()".';
    throw new WirefileError('bad-value', message);
  }
  const entry = { container };
  if (registered.size === 0) stopWatching = watchSignals(() => void disposeAndExit());
  registered.add(entry);
  return () => {
    if (registered.delete(entry) && registered.size === 0) stopWatching?.();
  };
}

/** Calls `stop` at the first SIGINT or SIGTERM. A second one ends the process. Gives a function that undoes this. */
export function watchSignals(stop: () => void): () => void {
  // Ctrl-C reaches npm and the program that its script starts alike, and npm then passes its own on.
  const echoMs = /\b(wirefile|node|tsx)\b/.test(process.env.npm_lifecycle_script ?? '') ? 250 : 0;
  let first: { signal: NodeJS.Signals; at: number } | undefined;
  const onSignal = (signal: NodeJS.Signals): void => {
    if (!first) {
      first = { signal, at: performance.now() };
      console.error(`Stopping on ${signal}. A second signal exits at once.`);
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

async function disposeAndExit(): Promise<void> {
  // A crash must not cut the disposal short. And a `start()` that the signal interrupts rejects, which is no failure.
  process.on('uncaughtException', (error) => {
    const isExpected = error instanceof WirefileError && error.code === 'disposed';
    if (!isExpected && process.listenerCount('uncaughtException') === 1) fail(error);
  });
  // The reader of a pipe gets a Ctrl-C too, and may be gone.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', ignore);
  // A later container may use an earlier one's services.
  for (const { container } of [...registered].reverse()) await container.dispose().catch(fail);
  await flushOutput();
  process.exit();
}

function fail(error: unknown): void {
  process.exitCode = 1;
  // The message has secrets masked, and its cause does not.
  console.error(error instanceof WirefileError ? `${error.code}  ${error.message}` : inspect(error));
}
