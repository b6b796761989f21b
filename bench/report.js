import { availableParallelism, cpus } from 'node:os';
import { median } from './median.js';
import { versionOf } from './workspace.js';

/** Three significant digits, or a whole number if it is longer. */
function format(number) {
  if (!Number.isFinite(number)) return '–';
  const digits = Math.abs(number) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
  return number.toLocaleString('en', digits);
}

/** The first `textColumns` are aligned left, and the rest right. */
function table(rows, textColumns = 1) {
  const widths = rows[0].map((_, column) => Math.max(3, ...rows.map((row) => row[column].length)));
  const pad = (cell, column) => cell[column < textColumns ? 'padEnd' : 'padStart'](widths[column]);
  const rule = widths.map((width, column) => (column < textColumns ? '-' : ':').padStart(width, '-'));
  return [rows[0], rule, ...rows.slice(1)].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n');
}

/** The median of a contestant's samples of a figure, or `NaN` if it has none. */
function readerOf(entries) {
  return (name, figure) =>
    median(entries.find(({ contestant }) => contestant.name === name)?.samples[figure] ?? []);
}

export function machineReport(contestants) {
  const libraries = new Set(contestants.flatMap(({ library }) => library ?? []));
  const machine = `${process.platform} ${process.arch}, ${cpus()[0]?.model.trim()}, ${availableParallelism()} cores`;
  const versions = [...libraries].map((library) => `${library} ${versionOf(library)}`);
  return `Node ${process.versions.node} on ${machine}.\n${versions.join(', ')}.`;
}

/** `entries` are `{ contestant, samples, note }`, where `note` says why it has no figures. */
export function figuresReport({ title, columns }, entries, rounds) {
  const read = readerOf(entries);
  const figures = Object.values(columns);
  // The spread of the main figure shows whether the machine was quiet enough to trust a ratio.
  const range = ({ [figures[0]]: samples }) =>
    samples ? `${format(Math.min(...samples))} to ${format(Math.max(...samples))}` : '–';
  const hasRange = rounds > 1 && figures.length === 1;
  const rows = entries.map(({ contestant: { name }, samples }) => [
    name,
    ...figures.map((figure) => format(read(name, figure))),
    ...(hasRange ? [range(samples)] : []),
  ]);
  const heading = ['', ...Object.keys(columns), ...(hasRange ? [`range of ${rounds} rounds`] : [])];
  const notes = entries.flatMap(({ contestant, note }) =>
    note ? `No figure for ${contestant.name}: ${note}.` : [],
  );
  return [`### ${title}`, table([heading, ...rows]), ...notes].join('\n\n');
}

/** `results` are `{ name, workload, entries }`. A target that lacks one of its figures is not judged. */
export function targetsReport(results) {
  const rows = results.flatMap(({ name, workload, entries }) =>
    workload.targets.map(({ label, most, value }) => {
      const measured = value(readerOf(entries), ({ cannot }) => !cannot?.[name]);
      const verdict = Number.isNaN(measured) ? 'not measured' : measured <= most ? 'met' : 'missed';
      return [name, label, format(measured), format(most), verdict];
    }),
  );
  return `### Targets\n\n${table([['workload', 'wirefile', 'measured', 'at most', 'result'], ...rows], 2)}`;
}
