// Fastify's requests a second with a scope for each request: a fixed number of requests, over loopback.
// After "npm run bench" has installed the peers: node bench/fastify.js [--rounds 5]
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { figuresReport, machineReport, targetsReport } from './report.js';

const CONNECTIONS = 32;
const WARM_UP = 20_000;
const REQUESTS = 60_000;
const LONGEST_RUN_MS = 120_000;

const FASTIFY = {
  title: 'Fastify over loopback, with a scope and three request services for each request',
  columns: { 'requests a second': 'serve.rate', 'µs of server CPU a request': 'serve.cpu' },
  targets: [
    {
      label: 'time a request against @fastify/awilix',
      most: 1,
      value: (read) => read('@fastify/awilix', 'serve.rate') / read('wirefile', 'serve.rate'),
    },
  ],
};

/** Sends requests one after another on a connection, and checks each answer. Node's client would be the bottleneck. */
async function ask(port, user, count) {
  const request = `GET / HTTP/1.1\r\nhost: bench\r\nx-user: ${user}\r\n\r\n`;
  const expected = JSON.stringify({ user, isShared: true });
  const socket = connect(port, '127.0.0.1').setNoDelay().setEncoding('latin1');
  let [received, left] = ['', count];
  socket.on('data', (text) => {
    received += text;
    if (!received.endsWith('}')) return;
    if (!received.endsWith(expected)) return socket.destroy(new Error(`A wrong answer: ${received}`));
    received = '';
    if (--left > 0) socket.write(request);
    else socket.end();
  });
  socket.write(request);
  await once(socket, 'close');
  if (left > 0) throw new Error('The server closed a connection.');
}

function load(port, requests) {
  return Promise.all(
    Array.from({ length: CONNECTIONS }, (_, n) => ask(port, `user${n}`, requests / CONNECTIONS)),
  );
}

async function measureOnce(name) {
  const server = fork(join(import.meta.dirname, 'fastify-server.js'), [name], {
    env: {},
    timeout: LONGEST_RUN_MS,
  });
  const exited = once(server, 'exit');
  const message = async () => {
    const died = exited.then(() => Promise.reject(new Error(`The server for ${name} ended.`)));
    return (await Promise.race([once(server, 'message'), died]))[0];
  };
  const cpuTime = async () => {
    server.send('cpu');
    const { user, system } = await message();
    return user + system;
  };
  try {
    const port = await message();
    await load(port, WARM_UP);
    const [cpuBefore, start] = [await cpuTime(), performance.now()];
    await load(port, REQUESTS);
    const seconds = (performance.now() - start) / 1000;
    return { 'serve.rate': REQUESTS / seconds, 'serve.cpu': ((await cpuTime()) - cpuBefore) / REQUESTS };
  } finally {
    server.kill();
    await exited;
  }
}

/** The entries that report.js prints. Everyone runs once in a round, and the order turns. */
async function measure(rounds) {
  const entries = ['no container', 'wirefile', '@fastify/awilix'].map((name) => ({
    contestant: { name },
    samples: {},
  }));
  const order = [...entries];
  for (let round = 0; round < rounds; round++) {
    for (const { contestant, samples } of order) {
      for (const [figure, value] of Object.entries(await measureOnce(contestant.name))) {
        (samples[figure] ??= []).push(value);
      }
    }
    order.push(order.shift());
  }
  return entries;
}

const rounds = Number(parseArgs({ options: { rounds: { type: 'string', default: '5' } } }).values.rounds);
if (!Number.isInteger(rounds) || rounds < 1) throw new Error('--rounds must be a whole number from 1.');
const versions = ['fastify', '@fastify/awilix'].map((name) => {
  const manifest = new URL(`node_modules/${name}/package.json`, import.meta.url);
  return `${name} ${JSON.parse(readFileSync(manifest, 'utf8')).version}`;
});
console.log(`${machineReport([]).split('\n')[0]}\n${versions.join(', ')}.\n`);
const entries = await measure(rounds);
console.log(`${figuresReport(FASTIFY, entries, rounds)}\n`);
console.log(targetsReport([{ name: 'fastify', workload: FASTIFY, entries }]));
