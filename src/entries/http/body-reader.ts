import { ignore } from '../../data/promises.js';

type Reader = ReadableStreamDefaultReader<Uint8Array | string>;

// A stream that never waits would not let the turn end, so reading ahead has limits. The first chunk may have any size.
const MOST_CHUNKS = 1024;
const MOST_BYTES = 2 ** 20;

/** Reads the body of a Fetch API response, and can look ahead to see whether it is really streamed. */
export class BodyReader {
  readonly #reader: Reader;
  readonly #ahead: Uint8Array[] = [];
  #reading: Promise<Uint8Array | undefined> | undefined;

  constructor(body: ReadableStream) {
    this.#reader = body.getReader() as Reader;
  }

  /** The whole body, if it ends within a turn of the event loop. If not, `next` gives it from its start. */
  async whole(): Promise<Uint8Array | undefined> {
    const turn = new Promise<'late'>((resolve) => setImmediate(resolve, 'late'));
    for (let bytes = 0; this.#ahead.length < MOST_CHUNKS && bytes < MOST_BYTES;) {
      this.#reading = this.#read();
      const chunk = await Promise.race([this.#reading, turn]);
      if (chunk === 'late') break;
      this.#reading = undefined;
      if (!chunk) return this.#ahead.length === 1 ? this.#ahead[0] : Buffer.concat(this.#ahead);
      if (this.#ahead.push(chunk) > 1) bytes += chunk.byteLength;
    }
    return undefined;
  }

  /** The next chunk, or `undefined` at the end. */
  async next(): Promise<Uint8Array | undefined> {
    if (this.#ahead.length > 0) return this.#ahead.shift();
    const reading = this.#reading ?? this.#read();
    this.#reading = undefined;
    return reading;
  }

  /** Resolves when the source has stopped. */
  cancel(reason?: unknown): Promise<void> {
    return this.#reader.cancel(reason).catch(ignore);
  }

  async #read(): Promise<Uint8Array | undefined> {
    const { value } = await this.#reader.read();
    // Node's adapter for Hono lets a stream give text.
    return typeof value === 'string' ? Buffer.from(value) : value;
  }
}
