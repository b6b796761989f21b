import type { ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { ignore } from '../../data/promises.js';

/** Follows the stream that is being piped to a response. The code of that stream may use the scope until it closes. */
export class PipedSource {
  #stream: Readable | undefined;
  readonly #onClose = (): void => {
    const stream = this.#stream;
    this.forget();
    if (stream) this.listener.onSourceClosed(stream);
  };

  constructor(
    response: ServerResponse,
    private readonly listener: { onSourcePiped(): void; onSourceClosed(source: Readable): void },
  ) {
    response.on('pipe', (stream) => {
      this.forget();
      this.#stream = stream.on('close', this.#onClose);
      listener.onSourcePiped();
    });
  }

  get isOpen(): boolean {
    return this.#stream !== undefined;
  }

  /**
   * For when the client has left. `pipeline` and the frameworks then destroy the source, and it closes. A plain `pipe`
   * only stops reading it, so it never will. In that case this forgets the source, and gives `true`.
   */
  abandon(): boolean {
    const stream = this.#stream;
    if (!stream || stream.destroyed) return false;
    // A read that is under way may now find its transaction gone. That must not end the process.
    if (stream.listenerCount('error') === 0) stream.on('error', ignore);
    this.forget();
    return true;
  }

  /** A source may feed many responses, and outlive them all. */
  forget(): void {
    this.#stream?.off('close', this.#onClose);
    this.#stream = undefined;
  }
}
