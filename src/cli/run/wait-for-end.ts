import { constants } from 'node:os';
import { printNote } from '../terminal.js';

/** Why a run ends. */
export type Ending = 'signal' | 'idle' | 'closed-output' | 'crash';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

// Ctrl-C reaches npm and its child alike, and npm then passes its own on: one key press, two signals.
const ECHO_MS = /\bwirefile\b/.test(process.env.npm_lifecycle_script ?? '') ? 250 : 0;

/** Resolves at the first reason to stop. From then on, a further signal ends the process at once. */
export function waitForEnd(onCrash: (error: unknown) => void): Promise<Ending> {
  return new Promise((resolve) => {
    let firstSignalAt: number | undefined;
    for (const signal of SIGNALS) {
      process.on(signal, () => {
        if (firstSignalAt === undefined) {
          firstSignalAt = performance.now();
          printNote(`Stopping on ${signal}. A second signal exits at once.`);
          resolve('signal');
        } else if (performance.now() - firstSignalAt >= ECHO_MS) {
          process.exit(128 + constants.signals[signal]);
        }
      });
    }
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
