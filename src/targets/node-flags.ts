import { readFileSync } from 'node:fs';

/** The values that this process was given for a Node flag: in its config file, in `NODE_OPTIONS` or on the command line. */
function nodeFlagValues(...spellings: string[]): string[] {
  const words = [...(process.env.NODE_OPTIONS ?? '').replaceAll('"', '').split(/\s+/), ...process.execArgv];
  return valuesIn([...configFileFlags(words), ...words], spellings);
}

export function hasNodeFlag(...spellings: string[]): boolean {
  return nodeFlagValues(...spellings).length > 0;
}

/** The conditions that this process was given with `--conditions`. */
export function nodeConditions(): string[] {
  return nodeFlagValues('--conditions', '-C');
}

function valuesIn(words: readonly string[], spellings: readonly string[]): string[] {
  return words.flatMap((word, index) => {
    const [flag = '', ...value] = word.split('=');
    if (!spellings.includes(flag.replaceAll('_', '-'))) return [];
    return [value.length > 0 ? value.join('=') : (words[index + 1] ?? '')];
  });
}

/** Node reads its config file once, from the folder that it started in. */
let fromConfigFile: string[] | undefined;

/** The `nodeOptions` of node.config.json as flags. Node applies them without showing them in `process.execArgv`. */
function configFileFlags(words: readonly string[]): string[] {
  if (fromConfigFile) return fromConfigFile;
  const usesDefault = valuesIn(words, ['--experimental-default-config-file']).length > 0;
  // Newer versions of Node rewrite both experimental flags to `--config-file`.
  const [named] = valuesIn(words, ['--experimental-config-file', '--config-file']);
  const file = named ?? (usesDefault ? 'node.config.json' : undefined);
  return (fromConfigFile = file === undefined ? [] : flagsIn(file));
}

function flagsIn(file: string): string[] {
  try {
    const { nodeOptions = {} } = JSON.parse(readFileSync(file, 'utf8')) as { nodeOptions?: object };
    return Object.entries(nodeOptions).flatMap(([name, values]: [string, unknown]) =>
      [values].flat().map((value) => (value === false ? `--no-${name}` : `--${name}=${String(value)}`)),
    );
  } catch {
    // Node has read it already, so the app must have changed its working directory since.
    return [];
  }
}
