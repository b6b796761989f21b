import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { loadPlan } from 'wirefile';

const WORKERS = 3;
const RANGE_SIZE = 100_000;

// The config is parsed and checked once, here. The plan is plain data, so each worker gets a copy.
const plan = await loadPlan(new URL('services.yaml', import.meta.url));

async function countInWorker(index) {
  const range = { from: index * RANGE_SIZE, to: (index + 1) * RANGE_SIZE };
  const worker = new Worker(new URL('worker.js', import.meta.url), { workerData: { plan, range } });
  const [result] = await once(worker, 'message');
  return result;
}

const results = await Promise.all(Array.from({ length: WORKERS }, (_, index) => countInWorker(index)));
for (const { threadId, range, primes } of results) {
  console.log(`Thread ${threadId} found ${primes} primes from ${range.from} to ${range.to}`);
}
