import { createContainer, disposeOnSignal } from 'wirefile';
import type { Services } from './services.generated.js';

const container = await createContainer<Services>(new URL('../services.yaml', import.meta.url), {
  drainDelay: Number(process.env.DRAIN_DELAY_MS ?? 0),
  onEvent: ({ type, id }) => type === 'retrying' && console.error(`"${id}" is not ready, trying again`),
});
disposeOnSignal(container);
await container.start();
console.log(`Listening on ${container.get('server').url}`);
