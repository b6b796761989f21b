import { type PathLike, statSync } from 'node:fs';
import type { Http2ServerResponse, OutgoingHttpHeaders, ServerStreamResponseOptions } from 'node:http2';
import type { Method } from '../../data/method.js';

/** What {@link holdStream} needs of the held response. */
export interface StreamHolder {
  /** Whether calls go straight to Node now. */
  readonly isPassing: boolean;
  mustHold(status: number): boolean;
  /** Runs `send` with calls going straight to Node. */
  passing(send: () => unknown): unknown;
  /** Ends the response by calling `send`, after the commit if there is one. */
  endWith(send: () => unknown): void;
}

type StreamMethods = Record<'respond' | 'respondWithFile' | 'respondWithFD' | 'write' | 'end', Method>;

/** An HTTP/2 handler may answer on `res.stream`, past the response. This leads those calls through the response. */
export function holdStream(response: Http2ServerResponse, holder: StreamHolder): void {
  const stream = response.stream as unknown as StreamMethods;
  const intercept = (
    name: keyof StreamMethods,
    method: (send: () => unknown, args: unknown[]) => unknown,
  ): void => {
    const original = stream[name];
    stream[name] = (...args) => {
      const send = (): unknown => original.apply(stream, args);
      // Node itself ends a stream that the client has closed.
      return holder.isPassing || response.stream.closed ? send() : method(send, args);
    };
  };

  intercept('respond', (send, args) => {
    const [headers = {}, options = {}] = args as [OutgoingHttpHeaders?, ServerStreamResponseOptions?];
    const { ':status': status = 200, ...fields } = headers;
    response.statusCode = Number(status);
    if (holder.mustHold(response.statusCode)) response.writeHead(response.statusCode, fields);
    else holder.passing(send);
    const methods = response as unknown as StreamMethods;
    intercept('write', (_, chunk) => methods.write(...chunk));
    intercept('end', (_, chunk) => (methods.end(...chunk), stream));
    if (options.endStream) response.end();
  });

  const respondWithFile = (send: () => unknown, [, headers]: unknown[]): void => {
    response.statusCode = Number((headers as OutgoingHttpHeaders | undefined)?.[':status'] ?? 200);
    holder.endWith(send);
  };
  intercept('respondWithFD', respondWithFile);
  // A missing file must not be committed. Node calls the app's `onError` for it, which gives the answer.
  intercept('respondWithFile', (send, args) =>
    isFile(args[0] as PathLike) ? respondWithFile(send, args) : send(),
  );
}

function isFile(path: PathLike): boolean {
  try {
    return !statSync(path).isDirectory();
  } catch {
    return false;
  }
}
