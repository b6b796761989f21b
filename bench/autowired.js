// What autowiring adds to a boot: `node bench/autowired.js [--runs 9] [--keep]`, after `npm run build`.
// A boot is a new process that imports wirefile, loads the config and builds every service, each from a file of its own.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { lines, references } from './app.js';
import { median } from './median.js';
import { createWorkspace, runProgram } from './workspace.js';

const { values: flags } = parseArgs({
  options: { runs: { type: 'string', default: '9' }, keep: { type: 'boolean' } },
});

const MAIN = `const start = performance.now();
const { createContainer } = await import('wirefile');
const container = await createContainer('services.yaml');
const loaded = performance.now();
for (const id of container.ids) container.get(id);
const last = container.get(container.ids.at(-1));
if (Object.values(last).length !== 3 || Object.values(last).includes(undefined)) throw new Error('It is not wired');
console.log(JSON.stringify({ boot: performance.now() - start, load: loaded - start }));`;

/** Each needs up to three earlier ones. Every fourth is asked for by an interface. */
function servicesOf(count) {
  const nameOf = (index) => `S${String(index).padStart(4, '0')}`;
  const describe = (index) => ({
    name: nameOf(index),
    id: nameOf(index).toLowerCase(),
    type: index % 4 === 0 ? `${nameOf(index)}Port` : nameOf(index),
  });
  return Array.from({ length: count }, (_, index) => ({
    ...describe(index),
    needs: [...new Set([index >> 1, Math.floor(index / 3), Math.floor(index / 7)])]
      .filter((other) => other < index)
      .map(describe),
  }));
}

/** What `tsc --declaration` writes for each class. */
function compiledFiles({ id, name, type, needs }) {
  const javascript = `export class ${name} {
${lines(needs, (need) => `    ${need.id};`)}
    constructor(${needs.map((need) => need.id).join(', ')}) {
${lines(needs, (need) => `        this.${need.id} = ${need.id};`)}
    }
    async run(input) {
        return { name: '${name}', input };
    }
}\n`;
  const declarations = `${lines(needs, (need) => `import type { ${need.type} } from './${need.id}.js';`)}
${type === name ? '' : `export interface ${type} {\n    run(input: string): Promise<object>;\n}`}
export declare class ${name}${type === name ? '' : ` implements ${type}`} {
${lines(needs, (need) => `    private readonly ${need.id};`)}
    constructor(${needs.map((need) => `${need.id}: ${need.type}`).join(', ')});
    run(input: string): Promise<object>;
}\n`;
  return [
    [`dist/${id}.js`, javascript],
    [`dist/${id}.d.ts`, declarations],
  ];
}

const declare = (services, keysOf) =>
  `services:\n${lines(services, (one) => `  ${one.id}: { target: ./dist/${one.id}.js#${one.name}${keysOf(one)} }`)}`;

const CONFIGS = {
  written: (services) => declare(services, ({ needs }) => `, args: ${references(needs.map(({ id }) => id))}`),
  autowired: (services) => `defaults: { autowire: true }\n${declare(services, () => '')}`,
  scanned: () => 'autoload: [{ from: ./dist, scan: true }]',
};

function writeCase(workspace, config, count) {
  const dir = join(workspace, `${config}-${count}`);
  const services = servicesOf(count);
  const files = [
    ...services.flatMap(compiledFiles),
    ['services.yaml', CONFIGS[config](services)],
    ['main.js', MAIN],
  ];
  for (const [name, text] of files) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), text);
  }
  // Each case has a cache of its own.
  mkdirSync(join(dir, 'node_modules'));
  return { dir, cold: [], warm: [] };
}

const workspace = createWorkspace();
try {
  const cases = Object.fromEntries(
    Object.keys(CONFIGS).map((config) => [
      config,
      [200, 2000].map((count) => writeCase(workspace, config, count)),
    ]),
  );
  // The cases take turns, so that a busy moment slows them all.
  for (let run = 0; run < Number(flags.runs); run++) {
    for (const [config, sizes] of Object.entries(cases)) {
      for (const { dir, cold, warm } of sizes) {
        rmSync(join(dir, 'node_modules/.cache'), { recursive: true, force: true });
        if (config !== 'written') cold.push(runProgram(dir));
        warm.push(runProgram(dir));
      }
    }
  }

  const timeOf = (runs, figure = 'boot') => median(runs.map((run) => run[figure]));
  const ratio = (runs, base) => `${(timeOf(runs) / timeOf(base)).toFixed(2)} ×`;
  const times = (runs) => `${timeOf(runs).toFixed(0)} ms (${timeOf(runs, 'load').toFixed(0)})`;
  console.log(
    `Node ${process.version}, medians of ${flags.runs}. In brackets: the time until createContainer resolves.\n`,
  );
  console.log(
    '| Config | Cache | 200 services | Against args | Target | 2,000 services | Against 200 | Target |',
  );
  console.log('| --- | --- | --- | --- | --- | --- | --- | --- |');
  for (const [config, [small, large]] of Object.entries(cases)) {
    for (const [cache, target] of config === 'written'
      ? [['warm']]
      : [
          ['warm', 1.3],
          ['cold', 2.5],
        ]) {
      const cells = [
        config,
        target ? cache : '',
        times(small[cache]),
        ratio(small[cache], cases.written[0].warm),
      ];
      cells.push(
        target ? `${target} ×` : '',
        times(large[cache]),
        ratio(large[cache], small[cache]),
        target ? '11 ×' : '',
      );
      console.log(`| ${cells.join(' | ')} |`);
    }
  }
} finally {
  if (flags.keep) console.log(`\nThe programs are in ${workspace}`);
  else rmSync(workspace, { recursive: true, force: true });
}
