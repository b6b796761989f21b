import { basename, extname, resolve } from 'node:path';
import type { Command } from 'commander';
import { realPath } from '../../data/file-paths.js';
import { emitGraph, type GraphOptions } from '../../emit/graph/index.js';
import { displayPath } from '../../errors/diagnostic.js';
import { ConfigError, WirefileError } from '../../errors/wirefile-error.js';
import type { LoadedConfig } from '../../load-config.js';
import type { ServiceNode } from '../../wiring/wiring.js';
import { findService } from '../service-links.js';
import { loadWithDecorators } from '../load-with-decorators.js';
import { addExamples, formatOption, readsConfig, type SharedFlags } from '../flags.js';
import { readOptions } from '../read-options.js';
import { print } from '../terminal.js';
import { writeOutput } from '../write-output.js';

interface GraphFlags extends SharedFlags {
  format: GraphOptions['format'];
  service?: string;
  fold?: boolean;
  output?: string;
}

const FORMAT_BY_EXTENSION: Partial<Record<string, GraphOptions['format']>> = {
  '.dot': 'dot',
  '.gv': 'dot',
  '.json': 'json',
  '.html': 'html',
  '.htm': 'html',
};

export function define(command: Command): void {
  readsConfig(command)
    .summary('draw the services and their dependencies')
    .description(
      'Draws the services, grouped by module or folder, with an arrow to each dependency. Builds nothing.',
    )
    .addOption(formatOption('mermaid', 'dot', 'json', 'html'))
    .option('-s, --service <id>', 'draw only this service and all that it needs')
    .option('--fold', 'draw each module or folder as one box')
    .option('-o, --output <file>', 'write to a file; its extension chooses the format')
    .action(graph);
  addExamples(
    command,
    'graph -o graph.html',
    'graph --fold',
    'graph --service users --env production',
    'graph --format dot | dot -Tsvg > graph.svg',
  );
}

async function graph(file: string | undefined, flags: GraphFlags, command: Command): Promise<void> {
  const { service, output } = flags;
  const loaded = await loadWithDecorators(file, await readOptions(flags), flags);
  const { layers } = loaded;
  const replaced = output && realPath(resolve(output));
  if (replaced && layers.some(({ tree }) => tree.at.origin.file === replaced)) {
    const message = `${displayPath(replaced)} is part of the config, which would be lost. Name another file.`;
    throw new WirefileError('bad-value', message, { file: replaced });
  }
  const implied = FORMAT_BY_EXTENSION[extname(output ?? '').toLowerCase()];
  const text = emitGraph(loaded, {
    fold: flags.fold,
    format: implied && command.getOptionValueSource('format') === 'default' ? implied : flags.format,
    root: service === undefined ? undefined : rootOf(loaded, service),
    title: [file === undefined ? 'Services' : basename(file), flags.env, service].filter(Boolean).join(' · '),
  });
  if (output === undefined) print(text);
  else writeOutput(output, text);
}

/** What the id gives. A scanned class that cannot be wired is not drawn, so that is said instead. */
function rootOf(loaded: LoadedConfig, written: string): ServiceNode {
  const node = findService(loaded.wiring, written, loaded.config);
  if (node.definition.unwired) throw new ConfigError(node.definition.unwired);
  return loaded.wiring.byId.get(node.id) ?? node;
}
