// What a shutdown tells the operator, under `disposeOnSignal` and `wirefile run`.

const SLOW_EVERY = 5000;

export type Log = (line: string) => void;

/** What a container's shutdown can be asked. */
export interface ShutdownProgress {
  /** What it is waiting for now, such as `the stop hook of "worker"`. */
  readonly waitingFor: string;
  /** How many scopes it has closed as failed, because they were still open after `stopTimeout`. */
  readonly scopesCutOff: number;
}

/** The progress of each container. `disposeOnSignal` also takes other objects, which have none. */
export const PROGRESS = new WeakMap<object, ShutdownProgress>();

/** The requests that any `HttpServer` of this process has cut off. A server does not know its container. */
export const serverTally = { requestsCutOff: 0 };

/** Disposes `container`. It logs every five seconds what that waits for, and at the end how many requests were cut off. */
export async function disposeAloud(container: { dispose(): Promise<void> }, log: Log): Promise<void> {
  const progress = PROGRESS.get(container);
  const before = serverTally.requestsCutOff;
  let seconds = 0;
  const timer = setInterval(() => {
    seconds += SLOW_EVERY / 1000;
    log(`Still stopping after ${seconds} s${progress ? `: waiting for ${progress.waitingFor}` : ''}.`);
  }, SLOW_EVERY).unref();
  try {
    await container.dispose();
  } finally {
    clearInterval(timer);
    const line = describeCutOff(serverTally.requestsCutOff - before, progress?.scopesCutOff ?? 0);
    if (line) log(line);
  }
}

/** A request whose connection was closed may also have kept its scope open, so the two counts are not added up. */
function describeCutOff(connections: number, scopes: number): string | undefined {
  const count = Math.max(connections, scopes);
  if (count === 0) return undefined;
  const limits = [connections > 0 && 'the "grace" of the HttpServer', scopes > 0 && '"stopTimeout"'];
  const requests = count === 1 ? '1 request' : `${count} requests`;
  return `The shutdown cut off ${requests} that had not finished. To wait longer, raise ${limits.filter(Boolean).join(' and ')}.`;
}
