/** Replaces a misspelt name within the text that the diagnostic underlines. */
export interface RespellFix {
  kind: 'respell';
  written: string;
  meant: string;
}

/** An edit to the config that ends a diagnostic. The language server offers it as a quick fix. */
export type Fix = RespellFix;

/** What to do about a mistake: a sentence for people, with the same as data if an editor can do it for them. */
export type Advice = string | { text: string; fix: Fix };

export function adviceText(advice: Advice): string {
  return typeof advice === 'string' ? advice : advice.text;
}
