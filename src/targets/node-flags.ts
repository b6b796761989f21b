/** The values that this process was given for a Node flag, on the command line or in `NODE_OPTIONS`. */
export function nodeFlagValues(...spellings: string[]): string[] {
  const words = [...(process.env.NODE_OPTIONS ?? '').replaceAll('"', '').split(/\s+/), ...process.execArgv];
  return words.flatMap((word, index) => {
    const [flag = '', ...value] = word.split('=');
    if (!spellings.includes(flag.replaceAll('_', '-'))) return [];
    return [value.length > 0 ? value.join('=') : (words[index + 1] ?? '')];
  });
}

export function hasNodeFlag(...spellings: string[]): boolean {
  return nodeFlagValues(...spellings).length > 0;
}
