import { createContainer, WirefileError } from 'wirefile';
import type { Services } from './services.generated.js';

// It exits outright: a hook that timed out may have left a connection open.
function fail(error: unknown): never {
  console.error(error instanceof WirefileError ? error.message : error);
  process.exit(1);
}

async function main(): Promise<void> {
  const container = await createContainer<Services>(new URL('../services.yaml', import.meta.url), {
    onEvent: ({ type, id }) => {
      if (type === 'retrying') console.error(`"${id}" is not ready, trying again`);
    },
  });

  let isStopping = false;
  // One Ctrl-C can arrive twice: from the terminal, and passed on by npm.
  const stop = (): void => {
    if (isStopping) return;
    isStopping = true;
    console.log('Stopping');
    container.dispose().then(() => console.log('Stopped'), fail);
  };
  process.on('SIGINT', stop).on('SIGTERM', stop);

  try {
    await container.start();
    console.log(`Listening on ${container.get('server').url}`);
  } catch (error) {
    if (!isStopping) throw error;
  }
}

await main().catch(fail);
