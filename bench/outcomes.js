// How the end of a scope grows with its outcome hooks, when each service also holds a `$lazy`:
// `node bench/outcomes.js`, after `npm run build`.
import { createContainer } from '../dist/index.js';
import { median } from './median.js';

const ROUNDS = 50;
const SIZES = [200, 2000];
const TARGET = SIZES[1] / SIZES[0];

/** Gives a function that fills one scope with `size` services, and resolves to the processor time of its end, in ms. */
async function scopeOf(size) {
  let commits = 0;
  const target = (getOther) => ({ getOther, commit: () => void commits++ });
  const ids = Array.from({ length: size }, (_, index) => `tx${index}`);
  const service = { target, args: [{ $lazy: 'audit' }], scope: 'request', onSuccess: 'commit' };
  const services = Object.fromEntries(ids.map((id) => [id, service]));
  const audit = { target: () => ({}), scope: 'request' };
  const container = await createContainer({ services: { ...services, audit } });

  return async () => {
    commits = 0;
    const scope = container.createScope();
    for (const id of ids) scope.get(id);
    scope.succeed();
    const since = process.cpuUsage();
    await scope.dispose();
    const { user, system } = process.cpuUsage(since);
    if (commits !== size) throw new Error(`${size} services gave ${commits} commits.`);
    return (user + system) / 1000;
  };
}

const runs = await Promise.all(SIZES.map(scopeOf));
const samples = SIZES.map(() => []);
for (let round = 0; round < ROUNDS; round++) {
  for (const [index, run] of runs.entries()) samples[index].push(await run());
}

const [small, large] = samples.map(median);
console.log(`Milliseconds of processor time to end one scope, medians of ${ROUNDS}.\n`);
console.log(
  `| ${SIZES.map((size) => `${size} hooks`).join(' | ')} | Growth | Target |\n${'| --- '.repeat(4)}|`,
);
console.log(`| ${small.toFixed(2)} | ${large.toFixed(2)} | ${(large / small).toFixed(1)} × | ${TARGET} × |`);
