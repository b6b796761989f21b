// Loading and building services that are split into modules, against the same services in plain files:
// `node bench/modules.js [--runs 9] [--modules 100] [--keep]`, after `npm run build`.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { median } from './median.js';
import { createWorkspace, runProgram } from './workspace.js';

const { values: flags } = parseArgs({
  options: {
    runs: { type: 'string', default: '9' },
    modules: { type: 'string', default: '100' },
    keep: { type: 'boolean' },
  },
});
const MODULES = Number(flags.modules);
const SERVICES = 50;
const TARGET = 1.3;
const LAST = `s${SERVICES - 1}`;

const range = (count) => Array.from({ length: count }, (_, index) => index);

/** Each package needs the first one and one other. Its only export leads to all its services. */
const importsOf = (index) => (index === 0 ? [] : [...new Set([0, Math.floor(index / 2)])]);

/** The services that a service needs, each as its package and its number there. */
function needsOf(index, number) {
  if (number === SERVICES - 1)
    return [
      ...range(number)
        .slice(number >> 1)
        .map((own) => [index, own]),
      ...importsOf(index).map((other) => [other, number]),
    ];
  return number === 0 ? [] : [[index, Math.floor((number - 1) / 2)]];
}

function configOf(index, isModule, isScanned) {
  const prefix = isModule ? '' : `m${index}.`;
  const idOf = ([other, number]) => `${other === index ? prefix : `m${other}.`}s${number}`;
  const services = range(SERVICES).map((number) => {
    const args = needsOf(index, number).map((need) => `'@${idOf(need)}'`);
    return `  ${idOf([index, number])}: { target: ./m${index}.js#S${number}, args: [${args.join(', ')}] }`;
  });
  return [
    ...(isModule ? [`module: m${index}`, `exports: [${LAST}]`] : []),
    `imports: [${importsOf(index).map((other) => `./m${other}.yaml`)}]`,
    ...(isScanned
      ? [`autoload: [{ from: ./m${index}.js, scan: true${isModule ? '' : `, prefix: ${prefix}`} }]`]
      : ['services:', ...services]),
  ].join('\n');
}

/** A package's classes, as `tsc --declaration` writes them. */
function codeOf(index) {
  const typeOf = ([other, number]) => (other === index ? `S${number}` : `M${other}`);
  const imports = importsOf(index).map(
    (other) => `import type { S${SERVICES - 1} as M${other} } from './m${other}.js';`,
  );
  const each = (write) =>
    range(SERVICES).map((number) =>
      write(
        `S${number}`,
        needsOf(index, number).map(typeOf),
        needsOf(index, number).map((_, at) => `p${at}`),
      ),
    );
  return {
    js: each(
      (name, _, names) => `export class ${name} { constructor(${names}) { this.needs = [${names}]; } }`,
    ),
    'd.ts': [
      ...imports,
      ...each(
        (name, types, names) =>
          `export declare class ${name} { constructor(${names.map((one, at) => `${one}: ${types[at]}`)}); }`,
      ),
    ],
  };
}

const MAIN = `const start = performance.now();
const { createContainer } = await import('wirefile');
const container = await createContainer('services.yaml');
for (let index = 0; index < ${MODULES}; index++) {
  if (container.get(\`m\${index}.${LAST}\`).needs.length === 0) throw new Error('It is not wired');
}
console.log(JSON.stringify({ boot: performance.now() - start }));`;

const dir = createWorkspace();
try {
  const apps = [false, true].flatMap((isScanned) =>
    [false, true].map((isModule) => ({
      isScanned,
      isModule,
      cwd: join(dir, `app-${isScanned}-${isModule}`),
      boots: [],
    })),
  );
  for (const { cwd, isModule, isScanned } of apps) {
    const files = range(MODULES).flatMap((index) => [
      [`m${index}.yaml`, configOf(index, isModule, isScanned)],
      ...Object.entries(codeOf(index)).map(([extension, lines]) => [
        `m${index}.${extension}`,
        lines.join('\n'),
      ]),
    ]);
    const entry = `imports: [${range(MODULES).map((index) => `./m${index}.yaml`)}]`;
    for (const [name, text] of [...files, ['services.yaml', entry], ['main.js', MAIN]]) {
      mkdirSync(dirname(join(cwd, name)), { recursive: true });
      writeFileSync(join(cwd, name), text);
    }
    // This fills the cache of parsed files, so that every measured boot has it.
    runProgram(cwd);
  }
  for (let run = 0; run < Number(flags.runs); run++)
    for (const { cwd, boots } of apps) boots.push(runProgram(cwd).boot);

  console.log(
    `Milliseconds to load and build ${MODULES} files of ${SERVICES} services, medians of ${flags.runs}.\n`,
  );
  console.log(`| Services | Plain files | Modules | Ratio | Target |\n${'| --- '.repeat(5)}|`);
  for (const [label, pair] of [
    ['Written out', apps.slice(0, 2)],
    ['Scanned', apps.slice(2)],
  ]) {
    const [plain, modules] = pair.map(({ boots }) => median(boots));
    console.log(
      `| ${label} | ${plain.toFixed(0)} | ${modules.toFixed(0)} | ${(modules / plain).toFixed(2)} × | ${TARGET} × |`,
    );
  }
} finally {
  if (flags.keep) console.error(`\nThe programs are in ${dir}.`);
  else rmSync(dir, { recursive: true });
}
