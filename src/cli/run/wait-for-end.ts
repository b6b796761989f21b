/** Why a run ends. */
export type Ending = 'signal' | 'idle' | 'closed-output' | 'crash';

/** Resolves at the first reason to stop. `onRequest` is given the function to call when that is asked for. */
export function waitForEnd(
  onRequest: (stop: () => void) => unknown,
  onCrash: (error: unknown) => void,
): Promise<Ending> {
  return new Promise((resolve) => {
    onRequest(() => resolve('signal'));
    process.once('beforeExit', () => resolve('idle'));
    process.stdout.once('error', () => resolve('closed-output'));
    // Node raises an unhandled rejection this way too. An app that listens has taken the matter in hand.
    process.on('uncaughtException', (error) => {
      if (process.listenerCount('uncaughtException') > 1) return;
      onCrash(error);
      resolve('crash');
    });
  });
}
