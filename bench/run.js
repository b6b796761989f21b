// Measures wirefile beside its peers, and prints Markdown. docs/reference/performance.md explains the method.
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { Argument, InvalidArgumentError, Option, program } from 'commander';
import { CONTESTANTS } from './contestants/index.js';
import { figuresReport, machineReport, targetsReport } from './report.js';
import { WORKLOADS } from './workloads.js';
import { createWorkspace, runProgram, writeProgram } from './workspace.js';

/** These have contestants and rounds of their own, so each is a program of that name in this folder. */
const PROGRAMS = ['autowired', 'first-boot', 'events', 'tenants', 'outcomes', 'modules', 'fastify', 'editor'];
const NAMES = [...Object.keys(WORKLOADS), ...PROGRAMS];

function parseRounds(text) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number from 1.');
  return Number(text);
}

/** A contestant that fails or gives a wrong result loses its figures, and the others go on. */
async function attempt(entry, action) {
  if (entry.note) return;
  try {
    await action();
  } catch (error) {
    console.error(`${entry.contestant.name} failed: ${error.message}`);
    Object.assign(entry, { samples: {}, note: 'it failed' });
    process.exitCode = 1;
  }
}

async function measure(dir, name, contestants, rounds) {
  const { cases } = WORKLOADS[name];
  const entries = contestants.map((contestant) => ({
    contestant,
    samples: {},
    note: contestant.cannot?.[name],
  }));
  const runs = [];
  for (const [caseName, details] of Object.entries(cases())) {
    for (const entry of entries) {
      const cwd = join(dir, `${name}-${caseName}`, entry.contestant.name);
      await attempt(entry, () => writeProgram(cwd, entry.contestant, details));
      runs.push({ entry, caseName, cwd, isFirstBoot: details.isFirstBoot });
    }
  }
  // Everyone runs once in a round, and the order turns, so that a slow spell falls on all alike.
  for (let round = 0; round < rounds; round++) {
    for (const { entry, caseName, cwd, isFirstBoot } of runs) {
      if (isFirstBoot) rmSync(join(cwd, 'node_modules/.cache'), { recursive: true, force: true });
      await attempt(entry, () => {
        for (const [figure, value] of Object.entries(runProgram(cwd))) {
          (entry.samples[`${caseName}.${figure}`] ??= []).push(value);
        }
      });
    }
    runs.push(runs.shift());
  }
  return entries;
}

program
  .name('npm run bench --')
  .addArgument(new Argument('[workloads...]', 'what to measure (default: all)').choices(NAMES))
  .addOption(new Option('--only <names...>', 'who takes part').choices(CONTESTANTS.map(({ name }) => name)))
  .option('--rounds <count>', 'how often to run each program', parseRounds)
  .option('--keep', 'keep the generated programs, to read or profile')
  .parse();

const flags = program.opts();
const names = program.args.length > 0 ? program.args : NAMES;
const contestants = CONTESTANTS.filter(({ name }) => flags.only?.includes(name) ?? true);
console.log(`${machineReport(contestants)}\n`);
const dir = createWorkspace();
try {
  const results = [];
  for (const name of names.filter((one) => one in WORKLOADS)) {
    const workload = WORKLOADS[name];
    const rounds = flags.rounds ?? workload.rounds;
    const entries = await measure(dir, name, contestants, rounds);
    console.log(`${figuresReport(workload, entries, rounds)}\n`);
    results.push({ name, workload, entries });
  }
  if (results.length > 0) console.log(`${targetsReport(results)}\n`);
} finally {
  if (flags.keep) console.error(`\nThe programs are in ${dir}. Run one with "node main.js" in its folder.`);
  else rmSync(dir, { recursive: true });
}

for (const name of names.filter((one) => PROGRAMS.includes(one))) {
  const { status } = spawnSync(process.execPath, [join(import.meta.dirname, `${name}.js`)], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
  console.log();
}
