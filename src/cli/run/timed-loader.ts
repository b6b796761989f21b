import type { Namespace } from '../../targets/load/pick-export.js';
import { CliLoader } from '../typescript-loader.js';

/** Imports one module at a time and times each. Imports that overlap would each be charged for the others. */
export class TimedLoader extends CliLoader {
  /** Milliseconds, by URL. */
  readonly times = new Map<string, number>();
  #queue: Promise<unknown> = Promise.resolve();

  override loadSync(url: string): Namespace | undefined {
    const since = performance.now();
    const namespace = super.loadSync(url);
    if (namespace) this.times.set(url, performance.now() - since);
    return namespace;
  }

  override load(url: string): Promise<Namespace> {
    const loading = this.#queue.then(async () => {
      const since = performance.now();
      const namespace = await super.load(url);
      this.times.set(url, performance.now() - since);
      return namespace;
    });
    this.#queue = loading.catch(() => undefined);
    return loading;
  }
}
