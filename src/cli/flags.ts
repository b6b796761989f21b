import { type Command, Option } from 'commander';
import { didYouMean, quoteList } from '../errors/suggest.js';

/** The command line itself is wrong. The program exits with 2. */
export class UsageError extends Error {}

/** The flags of every command that reads a config. */
export interface SharedFlags {
  env?: string;
  override?: string[];
  only?: string[];
  set?: string[];
  dotenv?: string[];
  remap?: string[];
  options?: string;
}

function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** Adds the `[file]` argument and the shared flags. Call it before adding other arguments. */
export function readsConfig(command: Command): Command {
  return withFile(command)
    .option('-e, --env <name>', 'use an environment, which adds services.<name>.yaml')
    .option('--override <file>', 'add a config file on top of the others (repeatable)', collect)
    .option('--only <id>', 'keep just this service and all that it needs (repeatable)', collect)
    .option('--set <path=value>', 'set a param; the value is JSON, or else text (repeatable)', collect)
    .option('--dotenv <file>', 'read environment variables from a file (repeatable)', collect)
    .addOption(remapOption())
    .addOption(optionsOption())
    .optionsGroup('Options:');
}

/** The same for a command that reads every environment as it is committed, and so takes no flag that changes one. */
export function readsWholeConfig(command: Command): Command {
  return withFile(command).addOption(remapOption()).addOption(optionsOption()).optionsGroup('Options:');
}

function withFile(command: Command): Command {
  return command
    .argument('[file]', 'the config file (default: services.{yaml,yml,json}, here or in config/)')
    .optionsGroup('Config options:');
}

function remapOption(): Option {
  return new Option('--remap <from=to>', 'load targets from another folder (repeatable)').argParser(collect);
}

function optionsOption(): Option {
  return new Option('--options <file>', 'a module whose default export is the options for createContainer');
}

/** `--format`, whose default is the first of `formats`. */
export function formatOption(...formats: [string, ...string[]]): Option {
  return new Option('--format <format>', 'the format of the output')
    .choices(formats)
    .default(formats[0])
    .argParser((format) => {
      if (formats.includes(format)) return format;
      const problem = `There is no format "${format}". The formats are ${quoteList(formats)}.`;
      throw new UsageError(`${problem} ${didYouMean(format, formats, '')}`.trimEnd());
    });
}

/** Ends the command's help with these command lines, each given without the leading `wirefile`. */
export function addExamples(command: Command, ...examples: string[]): void {
  command.addHelpText('after', ['', 'Examples:', ...examples.map((line) => `  wirefile ${line}`)].join('\n'));
}

/** `--reveal`, for a command that shows a config's values. */
export function revealOption(): Option {
  return new Option('--reveal', 'do not mask secrets, and show the values of variables, files and resolvers');
}
