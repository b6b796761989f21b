import { parentPort, threadId, workerData } from 'node:worker_threads';
import { createContainer } from 'wirefile';

const { plan, range } = workerData;
const container = await createContainer(plan, { values: { range } });
parentPort.postMessage({ threadId, range, primes: container.get('counter').count() });
await container.dispose();
