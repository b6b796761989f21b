// What `onEvent` adds to a tree of 13 transients, against what its 13 timed events cost with no container:
// `node bench/events.js`, after `npm run build`.
import { performance } from 'node:perf_hooks';
import { createContainer } from '../dist/index.js';
import { transientTree } from './graphs.js';
import { nanosecondsEach } from './measure.js';
import { median } from './median.js';

const ROUNDS = 5;
const TARGET = 1.25;

const tree = transientTree();
const services = Object.fromEntries(
  tree.map(({ id, scope, needs }) => {
    // A class for each service, as an app has.
    const target = new Function(`return class { constructor(${needs}) { this.needs = [${needs}]; } }`)();
    return [id, { target, scope, args: needs.map((need) => `@${need}`) }];
  }),
);

const seen = [];
let count = 0;
const onEvent = (event) => void (seen[count++ & 63] = event);
const silent = await createContainer({ services });
const listening = await createContainer({ services }, { onEvent });
listening.get('root');
if (count !== tree.length) throw new Error(`One tree gave ${count} events.`);

const cases = {
  'No listener': () => silent.get('root'),
  'The events alone': () => {
    for (const { id } of tree) {
      const since = performance.now();
      onEvent({ type: 'built', id, ms: performance.now() - since });
    }
  },
  'With `onEvent`': () => listening.get('root'),
};
const samples = Object.keys(cases).map(() => []);
const sink = [];
for (let round = 0; round < ROUNDS; round++) {
  for (const [index, run] of Object.values(cases).entries()) {
    const repeat = (times) => {
      for (let done = 0; done < times; done++) sink[done & 63] = run();
    };
    samples[index].push(await nanosecondsEach(repeat));
  }
}

const [alone, events, both] = samples.map(median);
console.log(`Nanoseconds for a tree of ${tree.length} transients, medians of ${ROUNDS}.\n`);
console.log(`| ${Object.keys(cases).join(' | ')} | Against their sum | Target |\n${'| --- '.repeat(5)}|`);
const times = [alone, events, both].map((time) => time.toFixed(0));
console.log(`| ${times.join(' | ')} | ${(both / (alone + events)).toFixed(2)} × | ${TARGET} × |`);
