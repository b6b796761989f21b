import { isAbsolute } from 'node:path';
import { toPath } from '../../data/to-path.js';

const FRAMES_SEARCHED = 10;

/** The file whose code called `callee`, which must be running. A REPL or `--eval` has none. */
export function callingFile(callee: object): string | undefined {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is only put back
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Error.prepareStackTrace = (_, frames) => frames;
    Error.stackTraceLimit = FRAMES_SEARCHED;
    const holder: { stack?: NodeJS.CallSite[] } = {};
    Error.captureStackTrace(holder, callee as () => void);
    const name = holder.stack
      ?.map((frame) => frame.getFileName() ?? '')
      .find((file) => file.startsWith('file:') || isAbsolute(file));
    return name === undefined ? undefined : toPath(name);
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}
