/** Waits for what has been printed, since `process.exit` drops what a pipe has not taken yet. */
export async function flushOutput(): Promise<void> {
  for (const stream of [process.stdout, process.stderr]) {
    await new Promise((resolve) => stream.write('', () => setImmediate(resolve)));
  }
}
