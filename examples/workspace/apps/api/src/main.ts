import { createContainer, disposeOnSignal } from 'wirefile';
import type { HttpServer } from 'wirefile/http';

const container = await createContainer(new URL('../services.yaml', import.meta.url));
disposeOnSignal(container);
await container.start();
console.log(`Listening on ${container.get<HttpServer>('server').url}`);
