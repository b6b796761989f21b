// The first boot of an autowired app that uses large libraries, against its second:
// `node bench/first-boot.js [--runs 9] [--keep]`, after `npm run build`. A new Docker image always has the first.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { median } from './median.js';
import { createWorkspace, runProgram, versionOf } from './workspace.js';

const { values: flags } = parseArgs({
  options: { runs: { type: 'string', default: '9' }, keep: { type: 'boolean' } },
});
const SERVICES = 10;
const TARGET = 2;

const CONFIG = `autoload: [{ from: ./dist, scan: true }]
services:
  redis: { target: ioredis#Redis, args: { lazyConnect: true } }
  logger: { target: pino, type: pino#Logger }`;

const MAIN = `const start = performance.now();
const { createContainer } = await import('wirefile');
const container = await createContainer('services.yaml');
for (const id of container.ids) container.get(id);
const { redis, logger } = container.get('store0');
if (redis !== container.get('redis') || logger !== container.get('logger')) throw new Error('It is not wired');
console.log(JSON.stringify({ boot: performance.now() - start }));`;

/** What `tsc --declaration` writes for a class that takes both libraries. */
const compiledFiles = (name) => [
  [
    `dist/${name}.js`,
    `export class ${name} {
    constructor(redis, logger) {
        this.redis = redis;
        this.logger = logger;
    }
}\n`,
  ],
  [
    `dist/${name}.d.ts`,
    `import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
export declare class ${name} {
    constructor(redis: Redis, logger: Logger);
}\n`,
  ],
];

const dir = createWorkspace();
try {
  const classes = Array.from({ length: SERVICES }, (_, index) => compiledFiles(`Store${index}`)).flat();
  for (const [name, text] of [...classes, ['services.yaml', CONFIG], ['main.js', MAIN]]) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), text);
  }
  const boots = { first: [], second: [] };
  for (let run = 0; run < Number(flags.runs); run++) {
    rmSync(join(dir, 'node_modules/.cache'), { recursive: true, force: true });
    for (const times of Object.values(boots)) times.push(runProgram(dir).boot);
  }

  const [first, second] = Object.values(boots).map(median);
  console.log(`ioredis ${versionOf('ioredis')} and pino ${versionOf('pino')}, medians of ${flags.runs}.\n`);
  console.log('| First boot | Second boot | Ratio | Target |\n| --- | --- | --- | --- |');
  console.log(
    `| ${first.toFixed(0)} ms | ${second.toFixed(0)} ms | ${(first / second).toFixed(2)} × | ${TARGET} × |`,
  );
} finally {
  if (flags.keep) console.log(`\nThe program is in ${dir}`);
  else rmSync(dir, { recursive: true, force: true });
}
