import type { Command } from 'commander';
import { addExamples } from '../flags.js';

export function define(command: Command): void {
  command
    .summary('serve an editor, as a language server')
    .description(
      "Speaks the Language Server Protocol on standard input and output. Runs none of the project's code.",
    )
    .option('--stdio', 'accepted, because editors pass it')
    .option('--clientProcessId <id>', 'end when that process has ended')
    .action(async () => {
      const { serve } = await import('../../lsp/server.js');
      serve(command.parent?.version());
      // The server ends the process itself, when the editor says so or goes away.
      await new Promise(() => undefined);
    });
  addExamples(command, 'lsp --stdio');
}
