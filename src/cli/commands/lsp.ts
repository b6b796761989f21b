import type { Command } from 'commander';
import { addExamples } from '../flags.js';

export function define(command: Command): void {
  command
    .summary('start the language server, for an editor')
    .description(
      'Starts the language server on standard input and output. Your editor runs this command for you. It runs none of your code.',
    )
    .option('--stdio', 'has no effect; some editors always pass it')
    .option('--clientProcessId <id>', 'exit when the process with this id exits')
    .action(async () => {
      const { serve } = await import('../../lsp/server.js');
      serve(command.parent?.version());
      // The server ends the process itself, when the editor says so or goes away.
      await new Promise(() => undefined);
    });
  addExamples(command, 'lsp --stdio');
}
