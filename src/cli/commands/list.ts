import type { Command } from 'commander';
import { ConfigWriter } from '../../emit/config/config-writer.js';
import { linksOf } from '../../emit/graph/links.js';
import { Report } from '../../errors/report.js';
import { addExamples, formatOption, readsConfig, type SharedFlags } from '../flags.js';
import { loadToShow } from '../load-project.js';
import { readOptions } from '../read-options.js';
import { formatTable } from '../table.js';
import { painterFor, print } from '../terminal.js';

interface ListFlags extends SharedFlags {
  format: 'text' | 'json';
}

const MOST_NEEDS_SHOWN = 5;

export function define(command: Command): void {
  readsConfig(command)
    .summary('show the services in a table')
    .description('Lists the declared services in file order. Reads no variable, and imports no target.')
    .addOption(formatOption('text', 'json'))
    .action(list);
  addExamples(command, 'list', 'list --env production --format json');
}

async function list(file: string | undefined, flags: ListFlags): Promise<void> {
  const options = await readOptions(flags);
  const loaded = await loadToShow(file, options);
  const written = new ConfigWriter({ ...loaded, report: new Report() }, options).write();
  const services = loaded.wiring.nodes
    .filter(({ origin }) => origin === 'declared' || origin === 'given')
    .map((node) => {
      const { id, implementation, scope, tags = [], description, at } = node.definition;
      const settings = written.services[id] as string | { target?: string; value?: unknown };
      const isAlias = implementation.kind === 'alias';
      const { target, value } =
        typeof settings === 'string' ? { target: undefined, value: settings } : settings;
      return {
        id,
        kind: implementation.kind,
        scope: isAlias ? undefined : scope,
        target: isAlias ? String(value) : node.origin === 'given' ? undefined : target,
        tags: tags.map(({ name }) => name),
        needs: [...new Set(linksOf(node).map((link) => link.id))],
        description,
        file: at?.file,
        line: at?.line,
      };
    });
  if (flags.format === 'json') print(JSON.stringify({ services }, undefined, 2));
  else if (services.length === 0) print('The config declares no services.');
  else {
    const rows = services.map(
      ({ id, kind, scope = 'alias', target = `(${kind})`, tags, needs, description = '' }) => [
        id,
        scope,
        target,
        shorten(needs),
        tags.join(', '),
        description,
      ],
    );
    const headings = ['ID', 'SCOPE', 'TARGET', 'NEEDS', 'TAGS', 'DESCRIPTION'];
    print(formatTable([headings, ...rows], { heading: painterFor(process.stdout) }));
  }
}

function shorten(ids: readonly string[]): string {
  const hidden = ids.length - MOST_NEEDS_SHOWN;
  return ids.slice(0, MOST_NEEDS_SHOWN).join(', ') + (hidden > 0 ? `, +${hidden}` : '');
}
