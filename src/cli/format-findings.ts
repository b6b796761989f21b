import type { CheckResult } from '../check/check-environments.js';
import type { Finding } from '../check/findings.js';
import { findShortages, howToSupply } from '../check/lacked-types.js';
import { portablePath } from '../data/file-paths.js';
import { unwiredOf } from '../emit/config/printed-services.js';
import { withoutDetail } from '../errors/report.js';
import { countProblems, formatDiagnostics } from './print-problems.js';
import { painterFor, printable } from './terminal.js';
import { unwiredNote } from './unwired-note.js';

const MOST_SHORTAGES = 3;

/** With one environment there is nothing to tell apart. */
function noteOf(finding: Finding, checked: readonly string[]): string | undefined {
  if (checked.length === 1) return undefined;
  const { environments } = finding;
  return `Affects: ${environments.join(', ')}`;
}

function summaryOf({ environments, findings }: CheckResult): string {
  return printable(`Checked ${environments.join(', ')}: ${countProblems(findings) || 'no problems'}.`);
}

/** Of every environment. A class that some environment declares has lost its scanned id there, and is in use. */
function unwiredIds({ configs }: CheckResult): string[] {
  const all = [...configs.values()];
  const isDeclaredLater = (id: string): boolean =>
    all[0]?.config.services.has(id) === true && all.some(({ config }) => !config.services.has(id));
  // The second id of a scanned class is an alias, and not another class.
  const classes = all
    .flatMap(unwiredOf)
    .filter(({ definition }) => definition.implementation.kind !== 'alias');
  return [...new Set(classes.map(({ id }) => id))].filter((id) => !isDeclaredLater(id));
}

/** A type that many of those classes lack is more likely a service that was forgotten than a sign of entities. */
function shortageNotes({ configs }: CheckResult): string[] {
  const problemsById = new Map(
    [...configs.values()].flatMap((loaded) =>
      unwiredOf(loaded).map(({ id }) => [id, loaded.config.services.get(id)?.unwired ?? []] as const),
    ),
  );
  return findShortages([...problemsById.values()].flat())
    .slice(0, MOST_SHORTAGES)
    .map(({ type, problems }) =>
      printable(`${problems.length} of their parameters need ${type.text}.\n  ${howToSupply(type)}`),
    );
}

function formatText(result: CheckResult, file: string | undefined): string {
  const { environments, findings } = result;
  const paint = painterFor(process.stdout);
  const annotated = findings.map((finding) => ({ ...finding, note: noteOf(finding, environments) }));
  const hasErrors = findings.some(({ severity }) => severity === 'error');
  const colour = hasErrors ? 'red' : findings.length > 0 ? 'yellow' : 'green';
  return [
    ...formatDiagnostics(annotated, paint),
    ...unwiredNote(unwiredIds(result), file),
    ...shortageNotes(result),
    paint(colour, summaryOf(result)),
  ].join('\n\n');
}

function formatJson({ findings }: CheckResult): string {
  return JSON.stringify({ diagnostics: findings.map(withoutDetail) }, undefined, 2);
}

// The runner decodes these escapes, so no text from a config can end a line and start a command of its own.
function escapeWorkflow(text: string, special: RegExp): string {
  return printable(text.replace(special, encodeURIComponent));
}

function toAnnotation(finding: Finding, checked: readonly string[]): string {
  const { severity, code, file, line, column, message, hint } = finding;
  // Annotations name files from the repository's root, wherever the step runs.
  const path = file && portablePath(process.env.GITHUB_WORKSPACE ?? '.', file);
  const properties = Object.entries({ file: path, line, col: column, title: code }).flatMap(
    ([name, value]) => (value === undefined ? [] : `${name}=${escapeWorkflow(String(value), /[%\r\n:,]/g)}`),
  );
  const text = [message, hint, noteOf(finding, checked) ?? []].flat().join('\n');
  return `::${severity} ${properties.join(',')}::${escapeWorkflow(text, /[%\r\n]/g)}`;
}

function formatGithub(result: CheckResult, file: string | undefined): string {
  const annotations = result.findings.map((finding) => toAnnotation(finding, result.environments));
  return [
    ...annotations,
    ...unwiredNote(unwiredIds(result), file),
    summaryOf(result).replaceAll('\n', ' '),
  ].join('\n');
}

/** Each takes the result, and the config file as the command line named it. */
export const FORMATS = { text: formatText, json: formatJson, github: formatGithub };
