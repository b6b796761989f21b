import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { UsageError } from './flags.js';
import { printError } from './print-problems.js';
import { printNote } from './terminal.js';

interface CommandModule {
  /** Gives the command its description, arguments, flags and action. */
  define: (command: Command) => void;
}

/** In the order that the help lists them. Only the command that is asked for is loaded. */
const COMMANDS: Record<string, () => Promise<CommandModule>> = {
  init: () => import('./commands/init.js'),
  run: () => import('./commands/run.js'),
  check: () => import('./commands/check.js'),
  lock: () => import('./commands/lock.js'),
  list: () => import('./commands/list.js'),
  explain: () => import('./commands/explain.js'),
  config: () => import('./commands/config.js'),
  graph: () => import('./commands/graph.js'),
  compile: () => import('./commands/compile.js'),
  types: () => import('./commands/types.js'),
  lsp: () => import('./commands/lsp.js'),
};

const WRONG_USAGE = 2;

/**
 * Runs one command line, and sets `process.exitCode`: 1 for problems found, 2 for wrong usage.
 * An action throws a `WirefileError` or `UsageError`, or prints its findings and sets the code itself.
 */
export async function runProgram(args: readonly string[]): Promise<void> {
  const { version } = createRequire(import.meta.url)('../package.json') as { version: string };
  const program = new Command('wirefile')
    .description(
      'Dependency injection for Node, driven by a config file. These commands run, check and inspect a config.',
    )
    .version(version)
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride();
  const all = Object.entries(COMMANDS);
  const named = all.filter(([name]) => name === args[0]);
  try {
    for (const [name, load] of named.length > 0 ? named : all) (await load()).define(program.command(name));
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    process.exitCode = exitCodeFor(error);
  }
}

function exitCodeFor(error: unknown): number {
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : WRONG_USAGE;
  if (error instanceof UsageError) {
    printNote(`error: ${error.message}`);
    return WRONG_USAGE;
  }
  printError(error);
  return 1;
}
