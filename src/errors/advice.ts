/** Replaces a misspelt name within the text that the diagnostic underlines. */
export interface RespellFix {
  kind: 'respell';
  written: string;
  meant: string;
}

/** Adds a key to a service, in the file that the diagnostic is in. */
export interface PatchFix {
  kind: 'patch';
  /** What the editor's menu says. */
  title: string;
  service: string;
  /** The way to the new key from the service, as in `['bind', 'db']`. */
  keys: readonly string[];
  value: unknown;
}

/** Adds a name to the `exports` of the module in `file`. */
export interface ExportFix {
  kind: 'export';
  file: string;
  name: string;
}

/** An edit to the config that ends a diagnostic. The language server offers it as a quick fix. */
export type Fix = RespellFix | PatchFix | ExportFix;

/** What to do about a mistake: a sentence for people, with the same as data if an editor can do it for them. */
export type Advice = string | { text: string; fix: Fix };

export function adviceText(advice: Advice): string {
  return typeof advice === 'string' ? advice : advice.text;
}
