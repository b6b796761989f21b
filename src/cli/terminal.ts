import { styleText } from 'node:util';

export type Style = 'bold' | 'dim' | 'red' | 'yellow' | 'green';
export type Paint = (style: Style, text: string) => string;

/** Colours text for `stream` if that is a terminal which wants colour. */
export function painterFor(stream: NodeJS.WriteStream): Paint {
  const hasColour = stream.isTTY && stream.hasColors();
  return (style, text) => (hasColour && text !== '' ? styleText(style, text, { stream }) : text);
}

/** Text from a config, made unable to drive the terminal. Line ends stay. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');
}

function asLines(text: string): string {
  return text.endsWith('\n') ? text : `${text}\n`;
}

/** Prints the command's result on stdout. */
export function print(text: string): void {
  process.stdout.write(asLines(text));
}

/** Prints what is not the result on stderr. */
export function printNote(text: string): void {
  process.stderr.write(asLines(text));
}

/** A reader that has gone away, as `head` does, is no failure. Any other failure to write is one. */
export function watchOutput(): void {
  process.stderr.on('error', () => undefined);
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') return;
    printNote(`The output could not be written: ${error.message}`);
    process.exitCode = 1;
  });
}

/** How many actions have stdout aside, since they may overlap, and how to write to it again. */
let aside: { count: number; write: typeof process.stdout.write } | undefined;

/** Sends what the user's modules print while they are imported to stderr, so that stdout stays parseable. */
export async function withStdoutAside<T>(action: () => Promise<T>): Promise<T> {
  const state = (aside ??= { count: 0, write: process.stdout.write.bind(process.stdout) });
  if (state.count++ === 0) process.stdout.write = process.stderr.write.bind(process.stderr);
  try {
    return await action();
  } finally {
    if (--state.count === 0) {
      process.stdout.write = state.write;
      aside = undefined;
    }
  }
}
