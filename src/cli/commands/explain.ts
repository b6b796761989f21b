import type { Command } from 'commander';
import { isConfigFile } from '../../config/find-files.js';
import type { DependencyLink } from '../../emit/graph/links.js';
import { loadWithDecorators } from '../load-with-decorators.js';
import type { AutowiredParameter } from '../explain/autowired.js';
import { explainService, type ServiceExplanation, type OutsideUse } from '../explain/explain-service.js';
import type { Injected } from '../explain/injections.js';
import type { KeyTrace } from '../explain/trace-keys.js';
import { findService } from '../service-links.js';
import {
  addExamples,
  formatOption,
  readsConfig,
  revealOption,
  type SharedFlags,
  UsageError,
} from '../flags.js';
import { formatDiagnostics } from '../print-problems.js';
import { readOptions } from '../read-options.js';
import { formatTable } from '../table.js';
import { type Paint, painterFor, print, withStdoutAside } from '../terminal.js';

interface ExplainFlags extends SharedFlags {
  format: 'text' | 'json';
  reveal?: boolean;
}

export function define(command: Command): void {
  readsConfig(command)
    .argument('[id]', 'the id of the service')
    .usage('[options] [file] <id>')
    .summary('show how one service is wired, and why')
    .description(
      'Shows the file and line that set each key of a service, what autowiring chose for it, what it depends on, and what depends on it.',
    )
    .addOption(formatOption('text', 'json'))
    .addOption(revealOption())
    .action(explain);
  addExamples(command, 'explain db', 'explain config/app.yaml db --env production');
}

async function explain(
  first: string | undefined,
  second: string | undefined,
  flags: ExplainFlags,
): Promise<void> {
  const [file, id] = second === undefined ? [undefined, first] : [first, second];
  if (id === undefined || (file === undefined && isConfigFile(id))) {
    throw new UsageError(
      'Name the service to explain, as in "wirefile explain db". "wirefile list" shows them.',
    );
  }
  const options = await readOptions(flags);
  const loaded = await loadWithDecorators(file, options, flags);
  const node = findService(loaded.wiring, id, loaded.config);
  const explanation = await withStdoutAside(() =>
    explainService(loaded, node, { reveal: flags.reveal, targets: options.targets }),
  );
  print(
    flags.format === 'json'
      ? JSON.stringify(explanation, undefined, 2)
      : formatText(explanation, painterFor(process.stdout)),
  );
}

function formatText(explanation: ServiceExplanation, paint: Paint): string {
  const {
    id,
    scope,
    decoratedBy,
    isReplaced,
    unwired = [],
    keys,
    params,
    outside,
    needs,
    neededBy,
  } = explanation;
  const remarks = [
    scope,
    ...(explanation.module === undefined
      ? []
      : [`${explanation.isPrivate ? 'private to' : 'exported by'} the module ${explanation.module}`]),
    ...(explanation.extends === undefined ? [] : [`extends ${explanation.extends}`]),
    ...(decoratedBy === undefined ? [] : [`decorated by ${decoratedBy}`]),
    ...(isReplaced ? ['replaced by the "values" option'] : []),
    ...(unwired.length > 0 ? ['cannot be wired'] : []),
  ];
  const section = (title: string, rows: string[][]): string[] =>
    rows.length === 0 ? [] : [`${title}\n${formatTable(rows, { indent: '  ' })}`];
  return [
    ...section(`${paint('bold', id)} (${remarks.join(', ')})`, keys.map(traceRow)),
    ...section(
      paint('bold', 'Autowired'),
      (explanation.autowired ?? []).map((one) => autowiredRow(one, id)),
    ),
    ...section(paint('bold', 'Not chosen'), (explanation.autowired ?? []).flatMap(notChosenRows)),
    ...section(paint('bold', `The scope ${scope}`), (explanation.scopeSettings ?? []).map(traceRow)),
    ...section(paint('bold', 'From decorators'), (explanation.injections ?? []).map(injectionRow)),
    ...formatDiagnostics(unwired, paint),
    ...section(paint('bold', 'Params'), params.map(traceRow)),
    ...section(paint('bold', 'From outside'), outside.map(outsideRow)),
    `${paint('bold', 'Needs:')} ${formatLinks(needs)}\n${paint('bold', 'Needed by:')} ${formatLinks(neededBy)}`,
  ].join('\n\n');
}

function traceRow({ key, value, source, why, overrides }: KeyTrace): string[] {
  const remarks = [why ?? [], overrides.length === 0 ? [] : `overrides ${overrides.join(', ')}`];
  return [key, formatValue(value), source, remarks.flat().join('; ')];
}

function autowiredRow(
  { service, parameter, type, ids, why, source }: AutowiredParameter,
  id: string,
): string[] {
  const declared = type === undefined ? parameter : `${parameter}: ${type}`;
  return [service === id ? '' : service, declared, formatIds(ids), why, source];
}

function notChosenRows({ parameter, notChosen = [] }: AutowiredParameter): string[][] {
  return notChosen.map(({ id, why }) => [parameter, `@${id}`, why]);
}

function formatIds(ids: readonly string[]): string {
  return ids.map((id) => `@${id}`).join(', ');
}

function injectionRow({ into, ids }: Injected): string[] {
  return [into, formatIds(ids) || 'nothing'];
}

function outsideRow({ lookup, isSet, value, envSchema }: OutsideUse): string[] {
  const through = envSchema === undefined ? '' : `, read through ${envSchema}`;
  if (value !== undefined) return [lookup, formatValue(value) + through];
  return [lookup, isSet === undefined ? '' : (isSet ? 'set' : 'not set') + through];
}

/** Text is quoted where it could be taken for something else, such as a number. */
function formatValue(value: unknown): string {
  if (typeof value === 'number') return String(value);
  const isPlain =
    typeof value === 'string' && !/^([-\d.]*|true|false|null)$|^[\s"[{]|\s$|\p{Cc}/u.test(value);
  return isPlain ? value : JSON.stringify(value);
}

function formatLinks(links: readonly DependencyLink[]): string {
  return links.map(({ id, how }) => (how === 'argument' ? id : `${id} (${how})`)).join(', ') || 'nothing';
}
