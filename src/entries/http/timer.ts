/** A timer that runs at most once at a time, and keeps no process alive: a shutdown has time limits of its own. */
export class Timer {
  #timeout: NodeJS.Timeout | undefined;

  /** Does nothing if it is already running. */
  start(ms: number, action: () => void): void {
    this.#timeout ??= setTimeout(() => {
      this.#timeout = undefined;
      action();
    }, ms).unref();
  }

  stop(): void {
    clearTimeout(this.#timeout);
    this.#timeout = undefined;
  }
}
