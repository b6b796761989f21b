// These run inside a contestant's process, and give its figures. `wiring` is the contestant's generated module.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { checkerFor } from './check.js';
import { median } from './median.js';

const BATCH_MS = 15;
const WARM_UP_BATCHES = 8;
const BATCHES = 7;
const HEAP_BATCH = 1000;
const HEAP_DEADLINE_MS = 2000;
const MB = 1024 * 1024;

/** Results are stored here, or the optimiser could leave out the work of making them. */
const sink = new Array(64).fill(undefined);

/** `repeat(count)` does the work `count` times. */
export async function nanosecondsEach(repeat) {
  const time = async (count) => {
    // Weak references are cleared only between turns of the event loop, which a real server has too.
    await nextTurn();
    const start = performance.now();
    await repeat(count);
    return performance.now() - start;
  };
  let count = 16;
  for (let warm = 0; warm < WARM_UP_BATCHES;) {
    if ((await time(count)) < BATCH_MS) count *= 2;
    else warm++;
  }
  const times = [];
  while (times.length < BATCHES) times.push(await time(count));
  return (median(times) * 1e6) / count;
}

export async function liveHeap() {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  // The second collection takes what the finalizers of the first let go.
  for (let pass = 0; pass < 2; pass++) {
    await nextTurn();
    collect();
  }
  return process.memoryUsage().heapUsed / MB;
}

export async function gets({ get }, graph, ids) {
  const check = checkerFor(graph);
  for (const id of ids) check(id, get(id));
  const time = await nanosecondsEach((count) => {
    for (let done = 0, next = 0; done < count; done++) {
      sink[done & 63] = get(ids[next]);
      if (++next === ids.length) next = 0;
    }
  });
  for (const id of [...ids, ...ids]) check(id, get(id));
  return { time };
}

async function serveMany(serve, count) {
  for (let done = 0; done < count; done++) sink[done & 63] = await serve({ number: done });
}

async function checkServes(serve, graph) {
  const check = checkerFor(graph);
  for (const request of [{ number: 1 }, { number: 2 }]) check('handler', await serve(request), { request });
}

export async function scopes({ serve }, graph) {
  const time = await nanosecondsEach((count) => serveMany(serve, count));
  await checkServes(serve, graph);
  return { time };
}

/** With `hasDeadline`, a slow container stops early, and `scopes` says how far it got. */
export async function heapAfterScopes({ serve }, graph, most, hasDeadline) {
  await checkServes(serve, graph);
  const before = await liveHeap();
  const deadline = hasDeadline ? performance.now() + HEAP_DEADLINE_MS : Infinity;
  let scopes = 0;
  for (; scopes < most && performance.now() < deadline; scopes += HEAP_BATCH) {
    await serveMany(serve, HEAP_BATCH);
    await nextTurn();
  }
  const growth = (await liveHeap()) - before;
  await checkServes(serve, graph);
  return { growth, scopes };
}

/** The library and the classes have been imported already, so that their fixed cost does not hide the growth. */
export async function loadAndBuild(importWiring, graph, ids) {
  const before = await liveHeap();
  const start = performance.now();
  const { get } = await importWiring();
  for (const id of ids) get(id);
  const time = performance.now() - start;
  const heap = (await liveHeap()) - before;
  const peak = process.resourceUsage().maxRSS / 1024;
  const check = checkerFor(graph);
  for (const id of ids) check(id, get(id));
  return { time, heap, peak };
}
