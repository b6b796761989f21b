import type { Command } from 'commander';
import { isInternalTag } from '../../config/merge/service-list.js';
import type { PlainObject } from '../../data/plain-data.js';
import { ConfigWriter } from '../../emit/config/config-writer.js';
import { linksOf } from '../../emit/graph/links.js';
import { unwiredOf } from '../../emit/config/printed-services.js';
import { Report } from '../../errors/report.js';
import type { ServiceDefinition } from '../../plan/plan.js';
import { membershipOf, type ServiceNode } from '../../wiring/wiring.js';
import { loadWithDecorators } from '../load-with-decorators.js';
import { shortList, unwiredNote } from '../unwired-note.js';
import { addExamples, formatOption, readsConfig, type SharedFlags } from '../flags.js';
import { readOptions } from '../read-options.js';
import { formatTable } from '../table.js';
import { painterFor, print } from '../terminal.js';

interface ListFlags extends SharedFlags {
  format: 'text' | 'json';
}

interface Listed extends Pick<ServiceDefinition, 'id' | 'caseOf' | 'description'> {
  kind: ServiceDefinition['implementation']['kind'];
  module?: string;
  isPrivate?: boolean;
  scope?: string;
  target?: string;
  select?: string;
  when?: string;
  tags: string[];
  needs: string[];
  file?: string;
  line?: number;
}

export function define(command: Command): void {
  readsConfig(command)
    .summary('show the services in a table')
    .description(
      'Lists the services in the order that they are declared. It reads no environment variable, and builds no service.',
    )
    .addOption(formatOption('text', 'json'))
    .action(list);
  addExamples(command, 'list', 'list --env production --format json');
}

async function list(file: string | undefined, flags: ListFlags): Promise<void> {
  const options = await readOptions(flags);
  const loaded = await loadWithDecorators(file, options, flags);
  const written = new ConfigWriter({ ...loaded, report: new Report() }, options).write().services;
  const services = loaded.wiring.nodes
    .filter(({ origin, definition }) => (origin === 'declared' || origin === 'given') && !definition.unwired)
    .map((node) => ({ ...describe(node, written[node.id]), ...membershipOf(loaded.wiring, node) }));
  const unwired = unwiredOf(loaded).map(({ id, definition }) => ({
    id,
    target: written[id]?.target,
    reason: definition.unwired?.[0]?.message,
  }));
  if (flags.format === 'json') {
    print(JSON.stringify({ services, unwired: unwired.length > 0 ? unwired : undefined }, undefined, 2));
    return;
  }
  print(services.length === 0 ? 'The config declares no services.' : formatServices(services));
  for (const note of unwiredNote(
    unwired.map(({ id }) => id),
    file,
  ))
    print(`\n${note}`);
}

/** `keys` are the service's, as `config` writes them. */
function describe(node: ServiceNode, keys: PlainObject = {}): Listed {
  const { id, implementation, scope, tags = [], description, caseOf, at } = node.definition;
  const { kind } = implementation;
  const textOf = (value: unknown): string | undefined =>
    typeof value === 'string' ? value : JSON.stringify(value);
  return {
    id,
    kind,
    scope: kind === 'alias' || kind === 'select' ? undefined : scope,
    target: node.origin === 'given' ? undefined : textOf(kind === 'alias' ? keys.value : keys.target),
    select: kind === 'select' ? textOf(keys.select) : undefined,
    caseOf,
    when: textOf(keys.when),
    tags: [...new Set(tags.map(({ name }) => name))].filter((name) => !isInternalTag(name)),
    needs: [...new Set(linksOf(node).map((link) => link.id))],
    description,
    file: at?.file,
    line: at?.line,
  };
}

function formatServices(services: readonly Listed[]): string {
  const rows = services.map(
    ({ id, kind, scope, target, select, when, tags, needs, description, caseOf, module = '', isPrivate }) => [
      id,
      isPrivate ? `${module} (private)` : module,
      scope ?? kind,
      target ?? select ?? `(${kind})`,
      // Its cases are the rows that follow.
      kind === 'select' ? '' : shortList(needs),
      when ?? '',
      kind === 'select' ? '' : tags.join(', '),
      caseOf ? '' : (description ?? ''),
    ],
  );
  const headings = ['ID', 'MODULE', 'SCOPE', 'TARGET', 'NEEDS', 'WHEN', 'TAGS', 'DESCRIPTION'];
  return formatTable([headings, ...rows], { heading: painterFor(process.stdout) });
}
